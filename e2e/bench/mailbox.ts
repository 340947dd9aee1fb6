// One big mailbox in the server: its index beside notmuch's, lists, search and memory.
import { randomBytes } from 'node:crypto';
import { linkSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Client, OutputOf } from './client.ts';
import { nmhSearchTime } from './commands.ts';
import { BENCH_DIRECTORY, type BenchHome, benchHome, OWNER, seeded, word } from './mail.ts';
import {
  amount,
  duration,
  environmentOf,
  findProgram,
  itemAt,
  megabytes,
  p95,
  report,
  run,
  timesOf,
} from './measure.ts';
import { bytesBelow, Server } from './server.ts';

interface IndexCost {
  milliseconds: number;
  bytes: number;
}

function notmuchIndex({ inbox, count }: BenchHome): IndexCost {
  const home = mkdtempSync(join(BENCH_DIRECTORY, 'notmuch-'));
  try {
    mkdirSync(join(home, 'mail/inbox'), { recursive: true });
    for (let number = 1; number <= count; number++) linkSync(`${inbox}/${number}`, `${home}/mail/inbox/${number}`);
    writeFileSync(join(home, '.notmuch-config'), `[database]\npath=${home}/mail\n`);
    const { milliseconds } = run([findProgram('notmuch', 'notmuch'), 'new', '--quiet'], environmentOf(home));
    return { milliseconds, bytes: bytesBelow(join(home, 'mail/.notmuch')) };
  } finally {
    rmSync(home, { recursive: true });
  }
}

/** Signs in, waits for the index and runs `work`. The size is that of the data directory after a clean stop. */
function withIndexed(
  { profile, count }: BenchHome,
  work: (client: Client, server: Server) => unknown,
  notmuch?: IndexCost,
) {
  return Server.with([[OWNER, profile]], async (server) => {
    const start = performance.now();
    const client = await server.signIn(OWNER);
    const answers = await client.whileIndexing();
    const time = notmuch && { limit: notmuch.milliseconds / 8, beside: `notmuch ${duration(notmuch.milliseconds)}` };
    report(`Full index of ${amount(count)}`, performance.now() - start, duration, time);
    report('A list page meanwhile, p95', p95(answers.slice(1)), duration);
    await work(client, server);
    await server.stop();
    const size = notmuch && { limit: notmuch.bytes / 4, beside: `notmuch ${megabytes(notmuch.bytes)}` };
    report(`Size of the index of ${amount(count)}`, bytesBelow(server.data), megabytes, size);
  });
}

export function indexing() {
  const mail = benchHome(20_000);
  return withIndexed(mail, () => {}, notmuchIndex(mail));
}

async function listPages(client: Client, count: number, limit: number | undefined) {
  const random = seeded(2);
  const range = (length: number) => ({ folder: 'inbox', offset: Math.floor(random() * (length - 50)), count: 50 });
  const check = (items: readonly unknown[]) => {
    if (items.length !== 50) throw new Error(`a page has ${items.length} rows`);
  };
  const { cursor } = await client.call('sync.pull', { window: range(count) });
  const flat = await timesOf(200, async () => {
    check((await client.call('sync.pull', { cursor, held: ['inbox'], window: range(count) })).rows);
  });
  report(`Any list page of ${amount(count)}, p95`, p95(flat), duration, { limit });

  const firsts: number[] = [];
  const others: number[] = [];
  for (const sort of ['number', 'date', 'sender', 'subject', 'size'] as const) {
    for (const isGrouped of [false, true]) {
      let total = 50;
      const times = await timesOf(31, async () => {
        const page = await client.call('lists.sorted', { ...range(total), sort, isGrouped });
        check(page.items);
        total = page.total;
      });
      firsts.push(itemAt(times, 0));
      others.push(...times.slice(1));
    }
  }
  report('The same, sorted or in conversations', p95(others), duration, { limit });
  report('The first page in a new order, at worst', Math.max(...firsts), duration);
}

/** From words that are in nearly every message to rare ones, in every form that the search box takes. */
async function search(client: Client, mail: BenchHome, hasTarget: boolean) {
  const random = seeded(3);
  const some = () => word(Math.floor(50_000 ** random()) - 1);
  const forms = [
    some,
    some,
    () => `${some()} ${some()}`,
    () => some().slice(0, 4),
    () => `"${some()} ${some()}"`,
    () => `${some()} OR ${some()}`,
    () => `${some()} -${some()}`,
    () => `subject:${some()}`,
    () => `from:${word(500 + Math.floor(random() * 100))}`,
    () => `${some()} has:attachment after:2015-02`,
  ];
  const times = await timesOf(300, (round) =>
    client.call('search.find', { query: itemAt(forms, round % forms.length)() }),
  );
  const nmh = nmhSearchTime(mail);
  const options = { limit: hasTarget ? nmh / 50 : undefined, beside: `nmh's \`pick\` ${duration(nmh)}` };
  report(`Search of ${amount(mail.count)}, first page, p95`, p95(times), duration, options);
}

async function tenDownloads(client: Client, { inbox }: BenchHome) {
  const folder = join(inbox, '../big');
  const base64 = randomBytes(25e6).toString('base64').replace(/.{76}/g, '$&\n');
  const fields = 'MIME-Version: 1.0\nContent-Type: application/zip\nContent-Transfer-Encoding: base64';
  mkdirSync(folder, { recursive: true });
  try {
    for (let at = 1; at <= 10; at++) writeFileSync(`${folder}/${at}`, `Subject: ${at}\n${fields}\n\n${base64}\n`);
    let rows: OutputOf<'sync.pull'>['rows'] = [];
    while (rows.length < 10)
      ({ rows } = await client.call('sync.pull', { window: { folder: 'big', offset: 0, count: 10 } }));
    const download = async ({ key }: { key: string }) => {
      let size = 0;
      for await (const chunk of (await client.fetch(`/api/messages/${key}/parts/0?folder=big`)).body ?? [])
        size += chunk.length;
      if (size !== 25e6) throw new Error(`a download has ${size} bytes`);
    };
    await Promise.all(rows.map(download));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The targets are set for 100,000 messages. The other sizes show how things grow. */
export function mailbox(count: number, isSmall = false) {
  const mail = benchHome(count, isSmall);
  const hasTarget = count === 100_000;
  return withIndexed(mail, async (client, server) => {
    await listPages(client, count, hasTarget ? 20 : undefined);
    await search(client, mail, hasTarget);
    const limit = hasTarget ? 300e6 : undefined;
    report(`Server's peak memory with ${amount(count)}`, server.peakBytes, megabytes, { limit });
    if (!hasTarget) return;
    await tenDownloads(client, mail);
    report('The same after ten 25 MB downloads at once', server.peakBytes, megabytes, { limit });
  });
}
