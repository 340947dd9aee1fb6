// The server's processor time for one change in a large folder, and for doing nothing.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatRanges } from '@mailhouse/core/sequences/ranges';
import { apply, referencesIn } from './device.ts';
import { Lmtp } from './lmtp.ts';
import { mailWriter, OWNER, writeHome } from './mail.ts';
import { duration, itemAt, report, timed } from './measure.ts';
import { inScratch, writeFolder } from './neighbours.ts';
import { type Account, Server } from './server.ts';

const SIZES = [1000, 50_000];
const KINDS = [
  { name: 'none unseen', step: 1, isUnseen: false },
  { name: 'all unseen', step: 1, isUnseen: true },
  { name: 'all unseen, a gap after each', step: 2, isUnseen: true },
];
const ROUNDS = 4;
const PER_ROUND = 25;
/** Longer than the server lets events settle, so that what follows from them is counted. */
const SETTLED_MS = 100;
const BURST = 500;
const CONNECTIONS = 4;

/** Each does one thing to the inbox, and pulls as the app then would. */
async function actionsOf(server: Server, address: string, lmtp: Lmtp, size: number) {
  const client = await server.signIn(address);
  const messages = await referencesIn(client, 'inbox', 3 * (ROUNDS + 1) * PER_ROUND, size / 2);
  const one = () => messages.splice(-1);
  const window = { folder: 'inbox', offset: 0, count: 50, has: true };
  let { cursor } = await client.call('sync.pull', { window });
  const thenPull = (act: () => Promise<void>) => async () => {
    await act();
    ({ cursor } = await client.call('sync.pull', { cursor, held: ['inbox'], window }));
  };
  const next = mailWriter(7, true);
  return {
    delivery: thenPull(() => lmtp.deliver(address, next())),
    mark: thenPull(() => apply(client, { type: 'mark', messages: one(), add: ['flagged'], remove: ['unseen'] })),
    refile: thenPull(() => apply(client, { type: 'refile', messages: one(), to: 'archive' })),
    delete: thenPull(() => apply(client, { type: 'remove', messages: one() })),
  };
}

async function compare(server: Server, addresses: readonly string[], kind: string) {
  for (const address of addresses) await (await server.signIn(address)).whileIndexing();
  const lmtp = await Lmtp.open(server.lmtpPort);
  const actions = [];
  for (const [at, size] of SIZES.entries()) actions.push(await actionsOf(server, itemAt(addresses, at), lmtp, size));
  for (const name of ['delivery', 'mark', 'refile', 'delete'] as const) {
    const spent = SIZES.map(() => 0);
    // In turns, so that a drift of the machine hits both alike. The first round only warms up.
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [at, action] of actions.entries()) {
        const before = server.processorTime;
        for (let done = 0; done < PER_ROUND; done++) await action[name]();
        await sleep(SETTLED_MS);
        if (round > 0) spent[at] = itemAt(spent, at) + (server.processorTime - before) / (ROUNDS * PER_ROUND);
      }
    }
    const small = itemAt(spent, 0);
    const comparison = { limit: 2 * small, beside: `${duration(small)} in 1,000` };
    report(`CPU of one ${name} in 50,000, ${kind}`, itemAt(spent, 1), duration, comparison);
  }
  lmtp.close();
  const next = mailWriter(8, true);
  const deliverSome = async () => {
    const connection = await Lmtp.open(server.lmtpPort);
    for (let done = 0; done < BURST / CONNECTIONS; done++) await connection.deliver(itemAt(addresses, 1), next());
    connection.close();
  };
  const time = await timed(() => Promise.all(Array.from({ length: CONNECTIONS }, deliverSome)));
  report(`${BURST} deliveries there, on ${CONNECTIONS} connections`, time, duration, { limit: BURST * 10 });
}

export async function oneChange() {
  for (const { name, step, isUnseen } of KINDS) {
    await inScratch(async (homes) => {
      const accounts = SIZES.map((size): Account => {
        const home = join(homes, String(size));
        const profile = writeHome(home, 0, 1);
        writeFolder(join(home, 'Mail/inbox'), size, step);
        const unseen = formatRanges(Array.from({ length: isUnseen ? size : 0 }, (_, at) => (at + 1) * step));
        writeFileSync(join(home, 'Mail/inbox/.mh_sequences'), `unseen: ${unseen}\n`);
        return [`owner${size}@example.org`, profile];
      });
      const addresses = accounts.map(([address]) => address);
      // With a quota, each delivery also asks how much room is left.
      const settings = { MAILHOUSE_LMTP_PORT: '0', MAILHOUSE_QUOTA_MB: '100000' };
      await Server.with(accounts, (server) => compare(server, addresses, name), settings);
    });
  }
}

export function idling() {
  const IDLE_MS = 60_000;
  return inScratch((homes) => {
    const accounts = Array.from({ length: 100 }, (_, at): Account => {
      const home = join(homes, String(at));
      const profile = writeHome(home, 100, at + 1, true);
      for (let folder = 2; folder < 100; folder++) mkdirSync(join(home, `Mail/folder${folder}`));
      return [`${at}${OWNER}`, profile];
    });
    return Server.with(accounts, async (server) => {
      const watching = new AbortController();
      for (const [address] of accounts) {
        const client = await server.signIn(address);
        await client.whileIndexing();
        const { body } = await client.fetch('/api/trpc/sync.watch', { signal: watching.signal });
        body?.pipeTo(new WritableStream()).catch(() => {});
      }
      // The engine tidies each thread's heap for half a minute after a busy spell.
      await sleep(IDLE_MS);
      const before = server.processorTime;
      await sleep(IDLE_MS);
      const share = (100 * (server.processorTime - before)) / IDLE_MS;
      watching.abort();
      report('100 open mailboxes of 100 folders, idle', share, (each) => `${each.toFixed(1)}% of a core`, { limit: 2 });
    });
  });
}
