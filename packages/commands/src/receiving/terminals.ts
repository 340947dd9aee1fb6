import { closeSync, constants, openSync, statSync, writeSync } from 'node:fs';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import { errorCode, tolerate } from '@mailhouse/store/system-error';
import type { Host } from '../framework/host.ts';

/** What mesg(1) and biff(1) set. */
const PERMISSION_BITS = { mesg: 0o020, biff: 0o100 };

/** The terminals at which the user is logged in and has allowed notices. who(1) knows where each system lists them. */
export async function listeningTerminals(host: Host, permission: keyof typeof PERMISSION_BITS): Promise<string[]> {
  const user = await host.findUser();
  const { output } = await host.run(['who'], { capture: true, input: '' });
  const lines = decodeLossless(output).matchAll(/^(\S+) +((?:pts\/|tty|console)\w*)(?: |$)/gm);
  const paths = Array.from(lines).flatMap(([, name, line]) => (name === user?.name ? `/dev/${line}` : []));
  return [...new Set(paths)].filter((path) => {
    const stats = tolerate(['ENOENT', 'EACCES'], () => statSync(path));
    // The list of logins may be stale, and the terminal someone else's by now.
    return stats?.isCharacterDevice() && stats.uid === user?.uid && stats.mode & PERMISSION_BITS[permission];
  });
}

/** A terminal that is stopped or gone misses the notice: delivery must not wait for it. */
export function writeToTerminal(path: string, bytes: Uint8Array): void {
  let fd: number | undefined;
  try {
    fd = openSync(path, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
    for (let done = 0; done < bytes.length; ) done += writeSync(fd, bytes, done);
  } catch (error) {
    if (!errorCode(error)) throw error;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}
