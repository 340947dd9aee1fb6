import type { Socket } from 'node:net';
import { MailhouseError } from '@mailhouse/core/errors';

const SOL_SOCKET = 1;
/** PowerPC and MIPS number it otherwise, where this fails and so lets nobody in. */
const SO_PEERCRED = 17;

export interface UnixUsers {
  /** The user of the process at the other end, as the kernel tells it. */
  peerOf(socket: Socket): number | undefined;
  /** Takes a name or an id. */
  find(user: string): number | undefined;
}

let loaded: Promise<UnixUsers> | undefined;

export function unixUsers(): Promise<UnixUsers> {
  loaded ??= load();
  return loaded;
}

async function load(): Promise<UnixUsers> {
  if (process.platform !== 'linux') throw new MailhouseError('refused', 'an agent works only on Linux');
  const { default: koffi } = await import('koffi');
  const libc = koffi.load(null);
  const getsockopt = libc.func('int getsockopt(int fd, int level, int name, void *value, void *length)');
  const getpwnam = libc.func('void *getpwnam(const char *name)');
  const passwd = koffi.struct({ name: 'void *', password: 'void *', uid: 'uint32_t' });
  return {
    peerOf(socket) {
      // Node has no public way to a socket's descriptor. Should this one go, nobody is let in.
      const fd: unknown = Reflect.get(socket, '_handle')?.fd;
      // A `struct ucred`: the process, the user and the group.
      const credentials = new Uint32Array(3);
      const length = Uint32Array.of(credentials.byteLength);
      const isKnown = typeof fd === 'number' && getsockopt(fd, SOL_SOCKET, SO_PEERCRED, credentials, length) === 0;
      return isKnown && length[0] === credentials.byteLength ? credentials[1] : undefined;
    },
    find(user) {
      if (/^\d{1,10}$/.test(user)) return Number(user);
      const entry = getpwnam(user);
      return entry ? koffi.decode(entry, passwd).uid : undefined;
    },
  };
}
