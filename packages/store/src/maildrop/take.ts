import { fstatSync, fsyncSync, ftruncateSync, readdirSync, rmSync, statSync } from 'node:fs';
import { type LockMethod, withLock } from '../locking/lock.ts';
import { attempt, tolerate } from '../system-error.ts';
import { type DroppedMessage, readMaildrop } from './read.ts';

/** False for a maildrop that is missing or empty. */
export function hasMail(path: string): boolean {
  return attempt(`unable to read ${path}`, () => {
    const stats = tolerate(['ENOENT', 'ENOTDIR'], () => statSync(path));
    if (!stats?.isDirectory()) return Boolean(stats?.size);
    const names = ['new', 'cur'].flatMap((name) => tolerate(['ENOENT'], () => readdirSync(`${path}/${name}`)) ?? []);
    return names.some((name) => !name.startsWith('.'));
  });
}

/**
 * Hands the messages of an mbox, an MMDF file or a Maildir to `take`, and removes them once it has returned: it must
 * by then have made all of them safe. If it throws, all stay. Gives false if a file had to be left as it is, because
 * a program that ignores the lock changed it meanwhile.
 */
export async function takeMaildrop(
  path: string,
  lockMethod: LockMethod,
  take: (messages: Iterable<DroppedMessage>) => Promise<void>,
): Promise<boolean> {
  if (!hasMail(path)) return true;
  const failure = `unable to empty ${path}`;
  if (statSync(path).isDirectory()) {
    const taken: string[] = [];
    await take(notingPaths(readMaildrop(path), taken));
    for (const file of taken) attempt(failure, () => rmSync(file, { force: true }));
    return true;
  }
  return withLock(path, lockMethod, async (lock) => {
    const fd = attempt(failure, () => lock.descriptor());
    const before = fstatSync(fd);
    await take(readMaildrop(path));
    const after = attempt(failure, () => statSync(path));
    if (after.ino !== before.ino || after.size !== before.size || after.mtimeMs !== before.mtimeMs) return false;
    attempt(failure, () => {
      ftruncateSync(fd, 0);
      fsyncSync(fd);
    });
    return true;
  });
}

function* notingPaths(messages: Iterable<DroppedMessage>, paths: string[]): Generator<DroppedMessage> {
  for (const message of messages) {
    yield message;
    if (message.path) paths.push(message.path);
  }
}
