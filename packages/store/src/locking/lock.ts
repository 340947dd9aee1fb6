import { closeSync, constants, fstatSync, openSync, readFileSync, statSync, unlinkSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { attempt, tolerate } from '../system-error.ts';
import { isDotLocked, tryDotLock } from './dot-lock.ts';
import { readAgain } from './read-again.ts';
import { type SystemCalls, systemCalls } from './system-calls.ts';

const METHODS = ['fcntl', 'dot', 'flock', 'lockf'] as const;
export type LockMethod = (typeof METHODS)[number];

/** As long as nmh waits. */
const WAIT_MS = 60_000;

/** The method named by a `datalocking` or `spoollocking` setting. */
export function lockMethod(setting: string | undefined): LockMethod {
  const method = METHODS.find((name) => name === (setting || 'fcntl').toLowerCase());
  if (!method) throw new MailhouseError('invalid', `Unknown lock type: "${setting}"`);
  return method;
}

export interface FileLock {
  readonly path: string;
  /** Opens the file for reading and writing, making it if need be. `release` closes it. */
  descriptor(): number;
  /** Has `release` remove the file if it is empty, as it does one that was made only to be locked. */
  removeIfEmpty(): void;
  release(): void;
}

/**
 * Locks all of `paths` for writing. While one is busy none is held, so there is no deadlock with a program that
 * takes them in another order. `mode` is for files that have to be made.
 */
export async function lockFiles(paths: readonly string[], method: LockMethod, mode = 0o666): Promise<FileLock[]> {
  const calls = await systemCalls();
  return retry(paths.join(' and '), () => {
    const locks: FileLock[] = [];
    try {
      for (const path of paths) {
        const lock = attempt(`unable to lock ${path}`, () => tryLock(path, method, mode, calls));
        if (!lock) return undefined;
        locks.push(lock);
      }
      return locks;
    } finally {
      if (locks.length < paths.length) for (const lock of locks) lock.release();
    }
  });
}

/** Gives undefined in place of waiting. */
export async function lockIfFree(path: string, method: LockMethod, mode: number): Promise<FileLock | undefined> {
  const calls = await systemCalls();
  return attempt(`unable to lock ${path}`, () => tryLock(path, method, mode, calls));
}

/** Runs `action` with one file locked for writing. */
export async function withLock<T>(
  path: string,
  method: LockMethod,
  action: (lock: FileLock) => T | Promise<T>,
  mode?: number,
): Promise<T> {
  const [lock] = await lockFiles([path], method, mode);
  if (!lock) throw new Error(`no lock came back for ${path}`);
  try {
    return await action(lock);
  } finally {
    lock.release();
  }
}

function tryLock(path: string, method: LockMethod, mode: number, calls: SystemCalls): FileLock | undefined {
  const releaseDotLock = method === 'dot' ? tryDotLock(path, calls) : undefined;
  if (method === 'dot' && !releaseDotLock) return undefined;
  let fd: number | undefined;
  let isDisposable = false;
  const descriptor = () => {
    fd ??= tolerate(['ENOENT'], () => openSync(path, constants.O_RDWR));
    isDisposable ||= fd === undefined;
    fd ??= openSync(path, constants.O_RDWR | constants.O_CREAT, mode);
    return fd;
  };
  const removeIfEmpty = () => {
    isDisposable = true;
  };
  const close = () => {
    if (fd !== undefined) closeSync(fd);
    fd = undefined;
    releaseDotLock?.();
  };
  const release = () => {
    try {
      if (isDisposable && fd !== undefined && fstatSync(fd).size === 0 && isAt(fd, path)) unlinkSync(path);
    } finally {
      close();
    }
  };
  let isHeld = method === 'dot';
  try {
    // The last holder may have removed the file between our opening and locking it.
    isHeld ||= tryKernelLock(descriptor(), method, true, calls) && isAt(descriptor(), path);
  } finally {
    if (!isHeld) close();
  }
  return isHeld ? { path, descriptor, removeIfEmpty, release } : undefined;
}

/** lockf(3) is an fcntl lock on the whole file. */
function tryKernelLock(fd: number, method: LockMethod, exclusive: boolean, calls: SystemCalls): boolean {
  return method === 'flock' ? calls.tryFlock(fd, exclusive) : calls.tryFcntl(fd, exclusive);
}

function isAt(fd: number, path: string): boolean {
  return statSync(path, { bigint: true, throwIfNoEntry: false })?.ino === fstatSync(fd, { bigint: true }).ino;
}

/**
 * Reads a file while no one is changing it, and writes nothing, not even a dot lock. A missing file reads as empty.
 * `read` gets the bytes while writers are still kept out; with dot locks it may be called more than once.
 * `known` is what the file held at an earlier read, and saves memory if it still does.
 */
export async function readLocked<T>(
  path: string,
  method: LockMethod,
  read: (bytes: Uint8Array) => T,
  known?: Uint8Array,
): Promise<T> {
  const version = () => tolerate(['ENOENT', 'ENOTDIR', 'EACCES'], () => statSync(path, { bigint: true }))?.ctimeNs;
  if (version() === undefined) return read(new Uint8Array());
  const calls = await systemCalls();
  const tryRead = () => {
    const before = version();
    const fd = tolerate(['ENOENT'], () => openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
    if (fd === undefined) return { result: read(new Uint8Array()) };
    try {
      if (method === 'dot' ? isDotLocked(path, calls) : !tryKernelLock(fd, method, false, calls)) return undefined;
      const result = read(known ? readAgain(fd, known) : readFileSync(fd));
      return method === 'dot' && (isDotLocked(path, calls) || version() !== before) ? undefined : { result };
    } finally {
      closeSync(fd);
    }
  };
  return (await retry(path, () => attempt(`unable to read ${path}`, tryRead))).result;
}

/** Whether someone holds the lock for writing just now. Writes nothing. */
export async function isLocked(path: string, method: LockMethod): Promise<boolean> {
  const calls = await systemCalls();
  if (method === 'dot') return isDotLocked(path, calls);
  const fd = tolerate(['ENOENT', 'EACCES'], () => openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
  if (fd === undefined) return false;
  try {
    return !tryKernelLock(fd, method, false, calls);
  } finally {
    closeSync(fd);
  }
}

async function retry<T>(what: string, action: () => T | undefined): Promise<T> {
  const deadline = Date.now() + WAIT_MS;
  // The pause grows slowly to half a second, or a crowd of waiters would take the processor from the holder.
  for (let pause = 2; ; pause = Math.min(pause < 50 ? pause * 2 : pause * 1.1, 500)) {
    const result = action();
    if (result !== undefined) return result;
    if (Date.now() > deadline) {
      throw new MailhouseError('system', `unable to lock ${what}: still in use after ${WAIT_MS / 1000} seconds`);
    }
    await new Promise((resume) => setTimeout(resume, pause * (0.5 + Math.random())));
  }
}
