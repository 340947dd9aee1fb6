import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Mount } from '@mailhouse/mailbox/values';
import { frameOf } from '@mailhouse/mailbox/wire/frames';
import type { Link } from '@mailhouse/mailbox/wire/link';
import { holderSchema } from '../../mailboxes/agent/holder.ts';
import { AGENT_PROTOCOL, linkOver } from '../../mailboxes/agent/socket-link.ts';
import { unixUsers } from '../../mailboxes/agent/unix-users.ts';
import { Pool } from '../../mailboxes/pool/pool.ts';
import { existingTree } from '../../mailboxes/trees/existing-tree.ts';
import { lockSeat } from '../../platform/cluster/seat.ts';
import { log, setLogLevel } from '../../platform/log/log.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import { listenAt } from './listen.ts';

/** How long work in hand may delay a stop. Every change to mail survives being cut short. */
const GRACE_MS = 4000;
const REFUSAL = frameOf({ text: JSON.stringify({ is: 'news', news: { isRefused: true } }) });

/** Serves the tree of this user's profile to the one user `serverUid`, until SIGTERM or SIGINT. */
export async function serveAgent(settings: Settings, path: string, serverUid: number): Promise<never> {
  const stopSignal = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
  setLogLevel(settings.logLevel);
  const { profile, home, root } = existingTree(settings.ownProfile, [settings.home]);
  const cache = settings.agentCache;
  if (!(await lockSeat(cache))) {
    throw new MailhouseError('refused', `another agent is using ${cache}; MAILHOUSE_CACHE gives this one its own`);
  }
  const scratch = join(cache, 'spool');
  rmSync(scratch, { recursive: true, force: true });
  const place = { id: 'mailbox', profile, home, scratch, index: join(cache, 'index', 'mailbox.db'), isMounted: true };

  /** Each server of a cluster has its own, and so has a backup. */
  const links = new Set<Link>();
  const pool = new Pool(
    { ...settings, cache },
    {
      changed({ cursor }) {
        for (const link of links) link.tell({ cursor });
      },
      isWatched: () => links.size > 0,
    },
  );
  const underWay = new Set<Promise<unknown>>();
  let isStopping = false;

  async function answer(name: string, [holder, ...args]: unknown[]): Promise<unknown> {
    if (name === 'ping') return undefined;
    if (name === 'greet') return { protocol: AGENT_PROTOCOL, root };
    if (isStopping) throw new MailhouseError('system', "The mailbox's agent is stopping.");
    const mount: Mount = { ...holderSchema.parse(holder), ...place };
    const call = pool.call(mount, name, args);
    underWay.add(call);
    return call.finally(() => underWay.delete(call));
  }

  const users = await unixUsers();
  const server = createServer({ pauseOnConnect: true }, (socket: Socket) => {
    const user = users.peerOf(socket);
    if (user !== serverUid) {
      log('agent-refused', { user });
      // Nothing that a stranger sends is read. The pause lets a server that was named wrongly read why.
      socket.on('error', () => {}).end(REFUSAL);
      return void setTimeout(1000).then(() => socket.destroy());
    }
    const link = linkOver(socket, { answer }, () => new MailhouseError('system', 'The server hung up.'));
    links.add(link);
    socket.on('close', () => links.delete(link)).resume();
  });
  await listenAt(server, path);
  pool.start();
  process.stdout.write(`Mailhouse is serving ${root} to user ${serverUid} at ${path}\n`);

  await stopSignal;
  isStopping = true;
  server.close();
  // A delivery that is stored and not answered would come again.
  await Promise.race([Promise.allSettled(underWay).then(() => pool.stop()), setTimeout(GRACE_MS)]);
  process.exit(0);
}
