import { once } from 'node:events';
import { lstatSync, rmSync } from 'node:fs';
import { connect, type Server } from 'node:net';
import { MailhouseError } from '@mailhouse/core/errors';
import { attempt } from '@mailhouse/store/system-error';

async function isAnswered(path: string): Promise<boolean> {
  const probe = connect(path);
  return once(probe, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => probe.destroy());
}

/** Takes the place of a socket that a killed agent left, and of nothing else. Anyone may connect, and is then asked who they are. */
export async function listenAt(server: Server, path: string): Promise<void> {
  const failure = `can't listen at ${path}`;
  const there = attempt(failure, () => lstatSync(path, { throwIfNoEntry: false }));
  if (there) {
    const obstacle =
      (!there.isSocket() && 'it is a file that is no socket') ||
      (there.uid !== process.geteuid?.() && `it belongs to user ${there.uid}`) ||
      ((await isAnswered(path)) && 'another program is listening there');
    if (obstacle) throw new MailhouseError('refused', `${failure}: ${obstacle}`);
    rmSync(path);
  }
  await once(server.listen({ path, readableAll: true, writableAll: true }), 'listening').catch((cause) => {
    // libuv reports a missing directory as EACCES.
    throw new MailhouseError('system', `${failure} (${cause.code}); its directory has to exist, and be writable`, {
      cause,
    });
  });
}
