import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const site = new Site({ MAILHOUSE_MAX_MESSAGE_BYTES: '10000' });
const tree = site.tree('owner');
const rulesPath = join(tree.home, '.maildelivery');
let client: Client;

beforeAll(async () => {
  site.addUser('owner@example.org', tree);
  client = await Client.signedIn(await site.start(), 'owner@example.org');
}, 60_000);
afterAll(() => site.dispose());

test('the editor keeps the lines that it does not know, and writes nothing that the terminal could misuse', async () => {
  const original = Buffer.from('# caf\xe9\nfrom  boss | A "page me"\nnonsense\n', 'latin1');
  writeFileSync(rulesPath, original, { mode: 0o664 });
  const { version, lines } = await client.api.rules.get.query();
  expect(lines.map(({ action }) => action)).toEqual([undefined, undefined, undefined]);
  const rule = (action, pattern = 'x') => ({ field: 'subject', pattern, result: 'A', action }) as const;
  const set = (...added) => client.api.rules.set.mutate({ version, lines: [0, 1, 2, ...added] });

  symlinkSync(tree.home, tree.path('out'));
  const refused = [
    rule({ kind: 'discard' }, 'x\n* - pipe A evil'),
    rule({ kind: 'pipe', command: 'evil' }),
    rule({ kind: 'store', folder: '../x' }),
    rule({ kind: 'store', folder: '/tmp' }),
    rule({ kind: 'store', folder: 'out/x' }),
    rule({ kind: 'archive', path: 'Mail/mhn.defaults', format: 'mbox' }),
    rule({ kind: 'archive', path: 'Mail/out/x.mbox', format: 'mbox' }),
    rule({ kind: 'redistribute', addresses: ['-form'] }),
    rule({ kind: 'notify' }),
    { ...rule({ kind: 'notify', form: '../.mh_profile' }), result: 'R' },
    { ...rule({ kind: 'notify', format: '%(getenv HOME)' }), result: 'R' },
    '* - pipe A evil',
    3,
  ];
  for (const line of refused) await expect(set(line), JSON.stringify(line)).rejects.toThrow();
  rmSync(tree.path('out'));
  expect(readFileSync(rulesPath)).toEqual(original);

  await set(rule({ kind: 'store', folder: 'my bills', sequences: ['due'] }, 'a "b", c'));
  const added = String.raw`subject "a \"b\", c" qpipe A "rcvstore \"+my bills\" -sequence due"`;
  expect(readFileSync(rulesPath, 'latin1')).toBe(`${original.toString('latin1')}${added}\n`);
  expect(statSync(rulesPath).mode & 0o022).toBe(0);
  await expect(set()).rejects.toThrow('changed elsewhere');

  rmSync(rulesPath);
  symlinkSync(join(site.data, 'secret.key'), rulesPath);
  await expect(client.api.rules.get.query()).rejects.toThrow('leaves the home directory');
  rmSync(rulesPath);
});

async function importFiles(folder: string, files: Record<string, string | Uint8Array>) {
  const body = new FormData();
  for (const [name, content] of Object.entries(files)) body.append('file', new Blob([content]), name);
  // As a browser does. Otherwise an early refusal would close the connection under the upload.
  const init = { method: 'POST', body, headers: { connection: 'keep-alive' } };
  const response = await client.fetch(`/api/import?${new URLSearchParams({ folder })}`, init);
  const text = await response.text();
  return response.ok ? JSON.parse(text.trim().split('\n').at(-1) ?? '').result : text;
}

test('an export imports as the same messages, past the size limit, and only once', async () => {
  const texts = [letter('Small', {}, 'From here\n>From there\n'), letter('Large', {}, 'A line.\n'.repeat(700_000))];
  for (const [at, text] of texts.entries()) tree.write(`old/${at + 1}`, text);
  const mbox = new Uint8Array(await (await client.fetch('/api/export/mbox?folder=old')).arrayBuffer());
  expect(await importFiles('new', { 'old.mbox': mbox })).toMatchObject({ added: 2, duplicates: 0 });
  expect(Object.values(tree.messages('new')).map((text, at) => text === texts[at])).toEqual([true, true]);
  expect(await importFiles('new', { 'old.mbox': mbox })).toMatchObject({ added: 0, duplicates: 2 });

  const input = Buffer.from(await (await client.fetch('/api/export/tar')).arrayBuffer());
  expect(execFileSync('tar', ['-xO', 'Mail/old/1'], { input, encoding: 'utf8' })).toBe(texts[0]);
  expect((await client.fetch('/api/export/mbox?folder=../')).status).toBe(403);
  expect((await client.fetch('/api/export/mbox?folder=none')).status).toBe(404);
});

test('a Maildir keeps its flags and subfolders, and bad input is named', async () => {
  const result = await importFiles('moved', {
    'Maildir/new/2.b': letter('New'),
    'Maildir/cur/1.a:2,FS': letter('Flagged'),
    'Maildir/.Grüße/cur/3.c:2,S': letter('Inner'),
    'Maildir/.Grüße/new/4.d': letter('Inner new'),
    'notes.txt': 'No mail at all.\n',
  });
  expect(result).toMatchObject({ added: 4, problems: [expect.stringContaining('notes.txt is not an mbox')] });
  expect(tree.read('moved/.mh_sequences').trim().split('\n').sort()).toEqual(['flagged: 1', 'unseen: 2']);
  expect(tree.subjects('moved/Grüße')).toEqual(['Inner', 'Inner new']);

  expect(await importFiles('moved', { '../escape': letter('Out') })).toContain("can't be the name");
  expect(await importFiles('../moved', { 'a.eml': letter('Out') })).toContain('outside the mail directory');
  const headers = { 'content-type': 'multipart/form-data; boundary=b' };
  const body = `--b\r\ncontent-disposition: form-data; name="file"; filename="a.eml"\r\n\r\n${letter('Half')}`;
  expect(await (await client.fetch('/api/import?folder=moved', { method: 'POST', headers, body })).text()).toContain(
    'cut short',
  );
  expect(tree.subjects('moved')).toEqual(['Flagged', 'New']);
  await expect.poll(() => readdirSync(join(site.data, 'spool'))).toEqual([]);
});
