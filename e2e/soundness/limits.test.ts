import { statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { folderFiles, Home } from '../nmh/home.fixture.ts';
import { Lmtp } from '../server/lmtp.fixture.ts';
import { OWNER, patiently, sender } from '../server/sender.fixture.ts';
import { letter } from '../server/site.fixture.ts';

const KiB = 1024;
const MiB = 1024 * KiB;

const multipart = (boundary: string) => `Content-Type: multipart/mixed; boundary=${boundary}\n\n`;
const longHeader = (bytes: number) => `${'Subject: Long\nX: '.padEnd(bytes - 2, 'x')}\n\nbody\n`;
const manyParts = (count: number) => `Subject: Many\n${multipart('b')}${'--b\n\nx\n'.repeat(count)}--b--\n`;
/** Its headers have so many bytes together. */
function longHeaders(bytes: number) {
  const top = `Subject: Heavy\n${multipart('b')}`;
  const count = Math.max(7, Math.ceil(bytes / MiB) - 1);
  const each = Math.floor((bytes - top.length) / count);
  const header = (size: number) => `${'a:b\n'.repeat(size / 4 - 2)}X:`.padEnd(size - 2, 'x');
  const sizes = [bytes - top.length - (count - 1) * each, ...Array(count - 1).fill(each)];
  return `${top}${sizes.map((size) => `--b\n${header(size)}\n\nx\n`).join('')}--b--\n`;
}
function deepParts(depth: number) {
  const levels = Array.from({ length: depth }, (_, level) => `b${level}x`);
  const closings = levels.toReversed().map((each) => `--${each}--\n`);
  return `Subject: Deep\n${levels.map((each) => `${multipart(each)}--${each}\n`).join('')}\ncore\n${closings.join('')}`;
}

const message = (text: string) => folderFiles('inbox', [text]);
const form = (text: string) => ({ ...message(letter('One')), 'Mail/form': text });

/** Setting, default, a size far over it, the command, and its files at any size. */
const LIMITS: [string, number, number, string, (size: number) => Record<string, string | Uint8Array>][] = [
  ['MAILHOUSE_MAX_HEADER_BYTES', 2 * MiB, 100 * MiB, 'mhlist 1', (size) => message(longHeader(size))],
  ['MAILHOUSE_MAX_ALL_HEADERS_BYTES', 8 * MiB, 86 * MiB, 'mhlist 1', (size) => message(longHeaders(size))],
  ['MAILHOUSE_MAX_MIME_DEPTH', 64, 20_000, 'mhlist 1', (size) => message(deepParts(size))],
  ['MAILHOUSE_MAX_MIME_PARTS', 10_000, 2_000_000, 'mhlist 1', (size) => message(manyParts(size))],
  ['MAILHOUSE_MAX_FORM_BYTES', 64 * KiB, 10 * MiB, 'scan -form form', (size) => form('%;'.padEnd(size))],
  ['MAILHOUSE_MAX_FORM_BYTES', 64 * KiB, 10 * MiB, 'mhl -form form Mail/inbox/1', (size) => form(';'.padEnd(size))],
  [
    'MAILHOUSE_MAX_FORM_OUTPUT_BYTES',
    MiB,
    900 * MiB,
    'scan -form form -width 999999999',
    (size) => form(`%${size}{to}`),
  ],
];

describe.each(LIMITS)(
  '%s, met by a command with 64 MiB of heap and 10 s of processor',
  (setting, limit, far, line, filesOf) => {
    const run = (size: number, env = {}) =>
      new Home({ files: filesOf(size), env: { NODE_OPTIONS: '--max-old-space-size=64', ...env } }).run(
        'ours',
        `ulimit -t 10; ${line} >/dev/null`,
      );

    test(`${line} takes what is at the limit, and what is over it once the setting is raised`, () => {
      expect(run(limit)).toMatchObject({ status: 0, stderr: '' });
      expect(run(limit + 1, { [setting]: String(limit + 1) })).toMatchObject({ status: 0, stderr: '' });
    });

    test.each([limit + 1, far])(`${line} names the setting at %i`, (size) => {
      const { status, stderr } = run(size);
      expect(stderr).toMatch(new RegExp(`^\\w+: .*the limit of ${limit}( bytes)? \\(${setting}\\)\n`));
      expect([0, 1]).toContain(status);
    });
  },
);

test('the server lists a message that is past a limit with a warning, and hands it out whole', async () => {
  const texts = [longHeader(16 * KiB + 1), deepParts(5), manyParts(11)];
  const env = { MAILHOUSE_MAX_HEADER_BYTES: '16384', MAILHOUSE_MAX_MIME_DEPTH: '4', MAILHOUSE_MAX_MIME_PARTS: '10' };
  const { client } = await sender({
    env,
    files: Object.fromEntries(texts.map((text, at) => [`inbox/${at + 1}`, text])),
  });
  const rows = await client.rows();
  expect(rows.map(({ warning }) => /MAILHOUSE\w+/.exec(warning)?.[0])).toEqual(Object.keys(env));
  for (const [at, { key }] of rows.entries()) {
    expect(await (await client.fetch(`/api/messages/${key}/source?folder=inbox`)).text()).toBe(texts[at]);
  }
});

test('a server with little memory lists, opens and hands out 39 MB of headers', async () => {
  const text = longHeaders(39e6);
  const { client } = await sender({ env: { MAILHOUSE_WORKER_MB: '64' }, files: { 'inbox/1': text } });
  const [{ key, warning }] = await client.rows();
  expect(warning).toContain('8388608 bytes (MAILHOUSE_MAX_ALL_HEADERS_BYTES)');
  const { view } = await client.api.messages.view.query({ key, folder: 'inbox' });
  expect([view.warnings, view.parts.length]).toEqual([[warning], 8]);
  const source = await (await client.fetch(`/api/messages/${key}/source?folder=inbox`)).text();
  expect(source === text).toBe(true);
});

test('the server takes a message or an attachment of 100 MiB and not a byte more', async () => {
  const { site, tree, client } = await sender({ env: { MAILHOUSE_LMTP_PORT: '0' } });
  const lmtp = await Lmtp.open(site);
  const offer = async (size: number) => {
    const text = Buffer.alloc(size, `${'x'.repeat(998)}\r\n`);
    text.write('Subject: Big\r\n\r\n');
    text.write('x\r\n', size - 3);
    for (const line of ['MAIL FROM:<>', `RCPT TO:<${OWNER}>`, 'DATA']) await lmtp.say(line);
    lmtp.socket.write(text);
    const upload = await client.upload('big', new Blob([text]).stream());
    return [await lmtp.say('.'), `${upload.status} ${await upload.text()}`];
  };

  expect(await offer(100 * MiB)).toEqual([expect.stringMatching(/^250/), expect.stringMatching(/^200.*104857600/)]);
  expect(await offer(100 * MiB + 1)).toEqual([
    expect.stringMatching(/^552 .*MAILHOUSE_MAX_MESSAGE_BYTES/),
    expect.stringMatching(/^413 .*MAILHOUSE_MAX_MESSAGE_BYTES/),
  ]);
  await expect.poll(async () => (await client.rows()).length, patiently).toBe(1);
  expect(statSync(tree.path('inbox/1')).size).toBeGreaterThan(99 * MiB);
});
