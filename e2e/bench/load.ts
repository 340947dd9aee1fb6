// Many accounts at once, each with a live subscription, and each acting every two seconds for a minute.
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Client, InputOf } from './client.ts';
import { BENCH_DIRECTORY, seeded, word, writeHome } from './mail.ts';
import { duration, itemAt, megabytes, p95, report } from './measure.ts';
import { type Account, Server } from './server.ts';

const ACCOUNTS = 200;
const MESSAGES = 300;
const PAUSE_MS = 2000;
const ROUNDS = 30;

/** Gives a function that does one of the things that people do, as the app does it. */
async function actor(client: Client, random: () => number) {
  const window = { folder: 'inbox', offset: 0, count: 50 };
  const first = await client.call('sync.pull', { window });
  const messages = first.rows.map(({ key, folder, number }) => ({
    key,
    folder,
    number,
    epoch: first.cursor.split('.')[0],
  }));
  let { cursor } = first;
  const below = (count: number) => Math.floor(random() * count);
  const pull = async (window: InputOf<'sync.pull'>['window']) => {
    ({ cursor } = await client.call('sync.pull', { cursor, held: ['inbox'], window }));
  };
  const change = async (operation: InputOf<'sync.push'>['operations'][number]) => {
    const { problem } = itemAt(await client.call('sync.push', { operations: [operation] }), 0);
    if (problem) throw new Error(problem);
    await pull({ ...window, has: true });
  };
  const someMessage = () => itemAt(messages, below(messages.length));
  const actions = [
    () => pull({ ...window, offset: below(MESSAGES - 100) }),
    () => client.call('messages.view', someMessage()),
    () => client.call('search.find', { query: word(below(3000)) }),
    () => change({ id: randomUUID(), type: 'mark', messages: [someMessage()], add: ['flagged'], remove: ['unseen'] }),
    () => change({ id: randomUUID(), type: 'refile', messages: messages.splice(-1), to: 'archive' }),
  ];
  return () => itemAt(actions, below(actions.length))();
}

async function measure(server: Server, addresses: readonly string[]) {
  const random = seeded(4);
  const watching = new AbortController();
  const actors: (() => Promise<unknown>)[] = [];
  for (const address of addresses) {
    const client = await server.signIn(address);
    await client.whileIndexing();
    const { body } = await client.fetch('/api/trpc/sync.watch', { signal: watching.signal });
    body?.pipeTo(new WritableStream()).catch(() => {});
    actors.push(await actor(client, random));
  }
  const times: number[] = [];
  const errors: string[] = [];
  const start = performance.now();
  const processorTime = server.processorTime;
  const keepActing = async (act: () => Promise<unknown>, at: number) => {
    for (let round = 0; round < ROUNDS; round++) {
      // Counted from when it was due, so that a server that falls behind can't hide it.
      const due = start + PAUSE_MS * (round + at / ACCOUNTS);
      await sleep(due - performance.now());
      await act().catch((error: Error) => errors.push(error.message));
      times.push(performance.now() - due);
    }
  };
  await Promise.all(actors.map(keepActing));
  watching.abort();
  report(`${ACCOUNTS} accounts, each acting every 2 s, p95`, p95(times), duration, { limit: 100 });
  report("Server's CPU for each", (server.processorTime - processorTime) / times.length, duration);
  report(`Errors in those ${times.length} actions`, errors.length, String, { limit: 0, beside: errors[0] });
  report(`Server's peak memory with ${ACCOUNTS} accounts`, server.peakBytes, megabytes, { limit: 450e6 });
}

export async function load() {
  const homes = mkdtempSync(join(BENCH_DIRECTORY, 'homes-'));
  try {
    const addresses = Array.from({ length: ACCOUNTS }, (_, at) => `user${at}@example.org`);
    const accounts = addresses.map(
      (address, at): Account => [address, writeHome(join(homes, address), MESSAGES, at + 1)],
    );
    await Server.with(accounts, (server) => measure(server, addresses));
  } finally {
    rmSync(homes, { recursive: true });
  }
}
