import { readFileSync, writeFileSync } from 'node:fs';
import { viewMessage } from '@mailhouse/core/reading/message-view';
import { expect, onTestFinished, test } from 'vitest';
import { folderFiles, Home } from '../nmh/home.fixture.ts';
import { Client } from '../server/client.fixture.ts';
import { OWNER } from '../server/sender.fixture.ts';
import { letter, Site } from '../server/site.fixture.ts';
import { sourceOf } from './parsers.fixture.ts';

const CLEAN = `From: =?utf-8?q?Zo=C3=AB?= <zoe@example.net>
Date: Mon, 03 Feb 1997 04:05:06 -0500
Subject: =?utf-8?q?Gr=C3=BC=C3=9Fe?=
MIME-Version: 1.0
Content-Type: multipart/mixed; boundary=b

--b
Content-Type: text/plain; charset=utf-8
Content-Transfer-Encoding: 8bit

Schöne Tage.

--b
Content-Type: application/pdf; name=a.pdf
Content-Transfer-Encoding: base64

aGVsbG8=
--b--
`;

const inLatin1 = (text: string) =>
  text.replace(/[\x80-\xff]/g, (each) => String.fromCharCode(0xdc00 + each.charCodeAt(0)));
const RAW = CLEAN.replace(/=\?.*Zo.*\?=/, 'Zoë').replace(/=\?.*\?=/, 'Grüße');
const dated = (date: string) => CLEAN.replace(/^Date: .*/m, `Date: ${date}`);

const MESSAGES = {
  'nothing amiss': CLEAN,
  CRLF: CLEAN.replaceAll('\n', '\r\n'),
  'a byte-order mark': `\ufeff${CLEAN}`,
  'a From line': `From zoe@example.net Mon Feb  3 04:05:06 1997\n${CLEAN}`,
  'a header in raw UTF-8': RAW,
  'a header in raw Latin-1': inLatin1(RAW).replace('charset=utf-8', 'charset=iso-8859-1'),
  'no charset': CLEAN.replace('; charset=utf-8', ''),
  'no charset, in Latin-1': inLatin1(CLEAN).replace('; charset=utf-8', ''),
  'UTF-8 called Latin-1': CLEAN.replace('charset=utf-8', 'charset=iso-8859-1'),
  'UTF-8 called ASCII': CLEAN.replace('charset=utf-8', 'charset=us-ascii'),
  'Latin-1 called UTF-8': inLatin1(CLEAN),
  'an unknown charset': CLEAN.replace('charset=utf-8', 'charset=x-unknown'),
  'a date with a short year and a named zone': dated('3 Feb 97 04:05:06 EST'),
  'a date with dashes': dated('Monday, 03-Feb-97 04:05:06 EST'),
  'a date from ctime': dated('Mon Feb  3 04:05:06 EST 1997'),
  'no last boundary': CLEAN.replace('--b--\n', ''),
  'no last newline': CLEAN.trimEnd(),
};

test.each(Object.entries(MESSAGES))('the app reads a message with %s', (_, text) => {
  expect(viewMessage(sourceOf(text))).toMatchObject({
    envelope: { from: [{ name: 'Zoë', address: 'zoe@example.net' }], subject: 'Grüße', date: 854960706 },
    blocks: [{ kind: 'text', text: 'Schöne Tage.\n' }],
    parts: [{}, {}, { filename: 'a.pdf', size: 5 }],
  });
});

test('the commands read each of those messages alike', () => {
  const folder = 'Entwürfe für später';
  const home = new Home({
    files: { ...folderFiles(folder, Object.values(MESSAGES)), 'Mail/context': `Current-Folder: ${folder}\n` },
  });
  const names = Object.keys(MESSAGES);
  const linesOf = (line: string) => home.run('ours', line).stdout.trimEnd().split('\n');
  const named = (values: string[]) => Object.fromEntries(values.map((value, at) => [names[at], value]));
  const each = (value: string) => named(names.map(() => value));

  expect(named(linesOf("scan -format '%(decode(friendly{from})) %(decode{subject}) %(clock{date})'"))).toEqual({
    ...each('Zoë Grüße 854960706'),
    // As in nmh, a format does not guess at the charset of a byte.
    'a header in raw Latin-1': 'Zo? Gr??e 854960706',
  });
  expect(linesOf("pick -from zoe -and -after '2 Feb 1997' -and -before '4 Feb 1997'")).toHaveLength(names.length);
  expect(named(linesOf('mhshow all -type text | grep -a Tage | tr -d "\\r"'))).toEqual(each('Schöne Tage.'));
  expect(home.run('ours', 'mhstore all -part 2 -outfile -').stdout).toBe('hello'.repeat(names.length));
});

const crlf = (text: string) => text.replaceAll('\n', '\r\n');
const WINDOWS: [string, (text: string) => string | Buffer][] = [
  ['CRLF and a byte-order mark', (text) => `\ufeff${crlf(text)}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${crlf(text)}`, 'utf16le')],
];

test.each(WINDOWS)('the commands read settings, aliases, forms and rules that were saved with %s', (_, save) => {
  const texts = {
    '.mh_profile': 'Path: Mail\nAliasfile: aliases\nUnseen-Sequence: unseen\nscan: -form\n  form\n',
    'Mail/aliases': 'team: zoe, \\\n  b@x\nzoe: Zoë <z@x>\n',
    'Mail/form': '%(msg) é \\\n%{subject}\n',
    'Mail/filter': ':Grüße\nSubject:\n',
    'Mail/components': 'To: é\n--------\n',
    'Mail/watched': 'Büro \n',
    '.maildelivery': 'subject One + A "Büro"\n',
  };
  const saved = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, save(text)]));
  const home = new Home({ files: { ...saved, 'Mail/inbox/': '', new: letter('One') } });
  const line =
    'slocal -maildelivery .maildelivery -mailbox box <new; fnext -folders watched; scan; ali team; mhl -form filter new; comp -nowhatnowproc; cat Mail/draft';
  expect(home.run('ours', line)).toEqual({
    stdout: 'Büro  1\n1 é One\nZoë <z@x>, b@x\nGrüße\nSubject:  One\nTo: é\n--------\n',
    stderr: '',
    status: 0,
  });
});

test('the server mounts a profile in UTF-16, leaves it whole, and files into a folder with spaces and accents', async () => {
  const site = new Site();
  onTestFinished(() => site.dispose());
  const tree = site.tree('owner', { 'inbox/1': letter('One'), 'Büro & Café/50% #1/1': letter('Two') });
  const profile = Buffer.from('\ufeffPath: Mail\r\n', 'utf16le');
  writeFileSync(tree.profile, profile);
  site.addUser(OWNER, tree);
  const client = await Client.signedIn(await site.start(), OWNER);

  await expect(client.api.profile.complete.mutate()).rejects.toThrow('UTF-16');
  expect(readFileSync(tree.profile)).toEqual(profile);
  const folder = 'Büro & Café/50% #1';
  await client.apply({ type: 'refile', messages: [await client.reference('One')], to: folder });
  const { key } = await client.reference('One', folder);
  const source = await client.fetch(`/api/messages/${key}/source?${new URLSearchParams({ folder })}`);
  expect([await source.text(), tree.subjects(folder)]).toEqual([letter('One'), ['Two', 'One']]);
});
