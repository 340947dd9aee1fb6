import { linkSync, lstatSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { NO_LINK, temporaryPath } from '../durable-file.ts';
import { errorCode, tolerate } from '../system-error.ts';
import type { SystemCalls } from './system-calls.ts';

/** The age at which liblockfile, and so nmh, takes a lock for abandoned. */
const STALE_MS = 5 * 60_000;

/** Whether someone holds `path`.lock. One left by a process that died does not count. */
export function isDotLocked(path: string, calls: SystemCalls): boolean {
  const stats = lstatSync(`${path}.lock`, { throwIfNoEntry: false });
  if (!stats) return false;
  const text = stats.isFile() ? tolerate(['ENOENT', 'EACCES'], () => readFileSync(`${path}.lock`, 'utf8')) : '';
  const [, processId, host] = /^([1-9]\d{0,8})\n(.+)\n$/.exec(text ?? '') ?? [];
  if (host === hostname() && !calls.isRunning(Number(processId))) return false;
  return Date.now() - stats.mtimeMs < STALE_MS;
}

/** Takes `path`.lock and gives the function that releases it, or undefined if it is held. */
export function tryDotLock(path: string, calls: SystemCalls): (() => void) | undefined {
  const lock = `${path}.lock`;
  const release = () => rmSync(lock, { force: true });
  const seen = lstatSync(lock, { throwIfNoEntry: false });
  if (seen) {
    if (isDotLocked(path, calls)) return undefined;
    // The lock that we judged may have been released, and another taken, meanwhile.
    const now = lstatSync(lock, { throwIfNoEntry: false });
    if (now?.ino === seen.ino && now.mtimeMs === seen.mtimeMs) release();
  }
  return claim(lock, `${calls.processId()}\n${hostname()}\n`) ? release : undefined;
}

/** Links a finished file into place: a lock left without its owner's name would block everyone until it is stale. */
function claim(lock: string, owner: string): boolean {
  const temporary = temporaryPath(dirname(lock));
  const options = { flag: 'wx', mode: 0o644 };
  try {
    writeFileSync(temporary, owner, options);
    const isLinked = tolerate(NO_LINK, () => linkSync(temporary, lock) ?? true);
    if (!isLinked) writeFileSync(lock, owner, options);
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  } finally {
    rmSync(temporary, { force: true });
  }
}
