import { platform } from 'node:os';
import { MailhouseError } from '@mailhouse/core/errors';

/** The calls that Node lacks. Each `try` gives false when someone else holds the lock. */
export interface SystemCalls {
  tryFcntl(fd: number, exclusive: boolean): boolean;
  tryFlock(fd: number, exclusive: boolean): boolean;
  processId(): number;
  isRunning(processId: number): boolean;
}

const LOCK_SH = 1;
const LOCK_EX = 2;
const LOCK_NB = 4;

// Open-file-description locks conflict with nmh's classic ones, but also exclude other callers in this process,
// and are not dropped when some other descriptor of the file closes. Their `struct flock` is all zeros (the whole
// file) apart from the type, so its offset is all that we need of the layout.
const OFD_LOCKS: Record<string, { command: number; typeOffset: number; read: number; write: number }> = {
  linux: { command: 37, typeOffset: 0, read: 0, write: 1 },
  darwin: { command: 90, typeOffset: 20, read: 1, write: 3 },
};

let loaded: Promise<SystemCalls> | undefined;

export function systemCalls(): Promise<SystemCalls> {
  loaded ??= load();
  return loaded;
}

async function load(): Promise<SystemCalls> {
  const { default: koffi } = await import('koffi');
  const libc = koffi.load(null);
  const fcntl = libc.func('int fcntl(int fd, int command, ...)');
  const flock = libc.func('int flock(int fd, int operation)');
  const kill = libc.func('int kill(int pid, int signal)');
  const { errno } = koffi.os;

  const isTaken = (method: string, result: number) => {
    if (result === 0) return true;
    const code = koffi.errno();
    if (code === errno.EAGAIN || code === errno.EACCES || code === errno.EINTR) return false;
    throw unsupported(method, Object.keys(errno).find((name) => errno[name] === code) ?? `errno ${code}`);
  };

  return {
    tryFcntl(fd, exclusive) {
      const locks = OFD_LOCKS[platform()];
      if (!locks) throw unsupported('fcntl', platform());
      const request = new Int16Array(32);
      request[locks.typeOffset / 2] = exclusive ? locks.write : locks.read;
      return isTaken('fcntl', fcntl(fd, locks.command, 'void *', request));
    },
    tryFlock: (fd, exclusive) => isTaken('flock', flock(fd, (exclusive ? LOCK_EX : LOCK_SH) | LOCK_NB)),
    processId: libc.func('int getpid()'),
    isRunning: (processId) => kill(processId, 0) === 0 || koffi.errno() !== errno.ESRCH,
  };
}

function unsupported(method: string, reason: string): MailhouseError {
  return new MailhouseError('system', `${method} locks do not work here (${reason}); try "datalocking: dot"`);
}
