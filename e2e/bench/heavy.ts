// One account gets and opens a heavy message, while the others ask for list pages without a pause.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from './client.ts';
import { BENCH_DIRECTORY, writeHome } from './mail.ts';
import { duration, itemAt, megabytes, report, timed } from './measure.ts';
import { type Account, Server } from './server.ts';

const MiB = 2 ** 20;
const WORKERS = 2;
const BUSY = 'busy@example.org';
/** Mailboxes are spread evenly, so one of these shares the busy one's worker. */
const OTHERS = Array.from({ length: WORKERS + 1 }, (_, at) => `other${at}@example.org`);
const WINDOW = { folder: 'inbox', offset: 0, count: 50 };

const filled = (piece: string, bytes: number) => piece.repeat(bytes / piece.length);
const numbered = (count: number, piece: (at: number) => string) => Array.from({ length: count }, (_, at) => piece(at));
const attached = (message: string) => `Content-Type: message/rfc822\r\n\r\n${message}`;

function multipart(parts: readonly string[], boundary = 'b'): string {
  const body = parts.map((part) => `--${boundary}\r\n${part}\r\n`).join('');
  return `Content-Type: multipart/mixed; boundary=${boundary}\r\n\r\n${body}--${boundary}--\r\n`;
}

const longHeaders = (count: number) => multipart(numbered(count, () => `${filled('X-A: b\r\n', 1_950_000)}\r\nwords`));
const nested = (depth: number): string =>
  depth === 0 ? `\r\n${filled('-\r\n', 5e6)}` : multipart([nested(depth - 1)], `b${depth}x`);
const crowded = () => attached(`To: ${numbered(60_000, (at) => `u${at}@e.org`).join(',\r\n ')}\r\n\r\nwords`);
const base64 = (bytes: number) =>
  `Content-Type: application/pdf\r\nContent-Transfer-Encoding: base64\r\n\r\n${filled(`${'QUJD'.repeat(19)}\r\n`, bytes)}`;
const distinctWords = () => `\r\n${numbered(800_000, (at) => at.toString(36)).join(' ')}`;

/** What it is, its text from the Content-Type on, and the settings of its server. */
const MESSAGES: [string, () => string, Record<string, string>?][] = [
  ['86 MB in 44 parts with long headers', () => longHeaders(44)],
  ['39 MB of those, with a heap of 512 MB', () => longHeaders(20), { NODE_OPTIONS: '--max-old-space-size=512' }],
  ['5 MB nested 60 deep', () => nested(60)],
  ['Ten attached messages of 60,000 recipients', () => multipart(numbered(10, crowded))],
  ['Ten attached messages of 4 MB of words', () => multipart(numbered(10, () => attached(distinctWords())))],
  ['99 MB in 9,999 parts', () => multipart(numbered(9999, () => base64(9900)))],
  ['99 MB in one attachment', () => multipart(['\r\nwords', base64(99e6)])],
  ['99 MB of lines that look like boundaries', () => multipart([`\r\n${filled('--bb\r\n', 99e6)}`])],
];

async function deliver(port: number, message: Buffer): Promise<void> {
  const socket = connect({ port, host: '127.0.0.1' });
  const lines = createInterface({ input: socket })[Symbol.asyncIterator]();
  const awaitReply = async () => {
    let line: string;
    do line = (await lines.next()).value ?? 'closed';
    while (line[3] === '-');
    if (!/^[23]/.test(line)) throw new Error(`LMTP: ${line}`);
  };
  await awaitReply();
  for (const command of ['LHLO bench', 'MAIL FROM:<>', `RCPT TO:<${BUSY}>`, 'DATA']) {
    socket.write(`${command}\r\n`);
    await awaitReply();
  }
  for (let at = 0; at < message.length; at += MiB) {
    if (!socket.write(message.subarray(at, at + MiB))) await once(socket, 'drain');
  }
  socket.write('.\r\n');
  await awaitReply();
  socket.end();
}

/** All that the app asks of a new message. The answers are not parsed, which would hold up the timing of the others. */
async function use(client: Client): Promise<void> {
  const { rows } = await client.call('sync.pull', { window: { ...WINDOW, count: 1 } });
  const message = { key: itemAt(rows, 0).key, folder: 'inbox' };
  const drain = async (path: string, input?: object) => {
    const { body } = await client.fetch(path, input && { method: 'POST', body: JSON.stringify(input) });
    await body?.pipeTo(new WritableStream());
  };
  await client.whileIndexing();
  await drain('/api/trpc/messages.view', message);
  await drain('/api/trpc/sync.bodies', { messages: [message] });
  await drain('/api/trpc/drafts.start', { kind: 'reply-all', message });
  await drain(`/api/messages/${message.key}/parts/1?folder=inbox`);
}

async function measure(server: Server, name: string, message: Buffer) {
  const clients: Client[] = [];
  for (const address of [BUSY, ...OTHERS]) {
    clients.push(await server.signIn(address));
    await itemAt(clients, -1).whileIndexing();
  }
  let isDone = false;
  let longest = 0;
  const keepListing = async (client: Client) => {
    for (; !isDone; await sleep(10)) {
      const wait = await timed(() => client.call('sync.pull', { window: WINDOW }));
      longest = Math.max(longest, wait);
    }
  };
  const work = deliver(server.lmtpPort, message)
    .then(() => use(itemAt(clients, 0)))
    .finally(() => {
      isDone = true;
    });
  await Promise.all([work, ...clients.slice(1).map(keepListing)]);
  report(`${name}: the longest wait of another account`, longest, duration, { limit: 250 });
  report('Peak memory', server.peakBytes, megabytes, { limit: 400e6 });
}

export async function heavy() {
  const homes = mkdtempSync(join(BENCH_DIRECTORY, 'homes-'));
  try {
    for (const [name, text, settings] of MESSAGES) {
      const accounts = [BUSY, ...OTHERS].map((address): Account => [address, writeHome(join(homes, address), 100, 1)]);
      const message = Buffer.from(`From: kim@example.net\r\nTo: ${BUSY}\r\nSubject: Heavy\r\n${text()}`, 'latin1');
      await Server.with(accounts, (server) => measure(server, name, message), {
        MAILHOUSE_LMTP_PORT: '0',
        MAILHOUSE_WORKERS: String(WORKERS),
        ...settings,
      });
    }
  } finally {
    rmSync(homes, { recursive: true });
  }
}
