import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folderMbox } from '../export/folder-mbox.ts';
import { listFolders, listMessages } from '../folders.ts';
import { makeTree } from '../tree.fixture.ts';
import { importMail } from './import-mail.ts';

const ENVELOPE = 'From kim@example.org Mon Jan  1 00:00:00 2001\n';
const mail = (subject: string, body = 'body\n', fields = '') => `${fields}Subject: ${subject}\n\n${body}`;
const mbox = (messages: string[], envelope = ENVELOPE) => messages.map((text) => `${envelope}${text}\n`).join('');
const crlf = (text: string) => text.replaceAll('\n', '\r\n');

/** Imports the first file, or the directory that it is in, twice. */
async function imported(files: Record<string, string | Buffer>) {
  const outside = Object.entries(files).map(([name, content]) => [`../${name}`, content]);
  const { tree, path, read, list } = makeTree(Object.fromEntries(outside), { confined: true });
  const name = Object.keys(files)[0]?.split('/')[0] ?? '';
  const run = () => importMail(tree, [{ path: path(`../${name}`), name }], { folder: 'old' });
  const result = await run();
  expect(await run()).toMatchObject({ added: 0, duplicates: result.added + result.duplicates });
  expect(result.bytesRead).toBe(result.totalBytes);
  const texts = (folder: string) => listMessages(tree, folder).map((number) => read(`${folder}/${number}`));
  const folders = Object.fromEntries(listFolders(tree).map((folder) => [folder, texts(folder)]));
  const sequences = (folder = 'old') =>
    list(folder).includes('.mh_sequences') ? read(`${folder}/.mh_sequences`).trim().split('\n').sort() : [];
  return { ...result, folders, sequences };
}

const TWO = [mail('é', 'a\n\nFrom here on\n>From there\n'), mail('two')];
const QUOTED = [mail('é', 'a\n\n>From here on\n>>From there\n'), mail('two')];

const mmdf = (mark: string, gap = '') => TWO.map((text) => mark + text + mark + gap).join('');

const MAILBOXES = {
  mboxrd: mbox(QUOTED),
  'with CRLF': crlf(mbox(QUOTED)),
  'with a byte-order mark': `\ufeff${mbox(QUOTED)}`,
  'in UTF-16': Buffer.from(`\ufeff${crlf(mbox(QUOTED))}`, 'utf16le'),
  'with CR alone': mbox(QUOTED).replaceAll('\n', '\r'),
  "with Thunderbird's bare From lines": mbox(QUOTED, 'From \n'),
  'with a From line left unquoted': mbox([mail('é', 'a\n\nFrom here on\n>>From there\n'), mail('two')]),
  MMDF: mmdf('\x01\x01\x01\x01\n'),
  'MMDF with CR alone': mmdf('\x01\x01\x01\x01\n').replaceAll('\n', '\r'),
  'MMDF with blanks around its marks': mmdf('\x01\x01\x01\x01 \t\n', '   \n\n'),
};

test.each(Object.entries(MAILBOXES))('reads a mailbox: %s', async (_, content) => {
  expect((await imported({ box: content })).folders).toEqual({ old: TWO });
});

test('believes a Content-Length only if it is true', async () => {
  const body = `patch:\n\n${ENVELOPE}Subject: inner\n\n>From x\n`;
  const messages = [
    mail('true', body, `Content-Length: ${body.length}\n`),
    mail('false', 'x\n', 'Content-Length: 60\n'),
    mail('last', body, `Content-Length: ${body.length}\n`),
  ];
  expect((await imported({ box: mbox(messages) })).folders).toEqual({ old: messages });
});

test.each(
  Object.entries({
    CRLF: crlf(mail('é')),
    'CR alone': mail('é').replaceAll('\n', '\r'),
    'a byte-order mark and an empty line': `\ufeff\r\n${crlf(mail('é'))}`,
    'UTF-16': Buffer.from(`\ufeff${crlf(mail('é'))}`, 'utf16le'),
    'a From line': ENVELOPE + mail('é'),
  }),
)('reads an .eml file with %s', async (_, content) => {
  expect((await imported({ 'a.EML': content })).folders).toEqual({ old: [mail('é')] });
});

test("turns Gmail's labels into sequences, and keeps spam apart", async () => {
  const labelled = (labels: string) => mail(labels, 'x\n', `X-Gmail-Labels: ${labels}\n`);
  const labels = ['Inbox,Unread,Starred,Category Updates', '=?UTF-8?Q?Opened,"Work/Caf=C3=A9,_plans",2020?=', 'Spam'];
  const box = crlf(mbox(labels.map(labelled), 'From 17@xxx Mon Jan 01 00:00:00 +0000 2001\n'));
  const { folders, sequences } = await imported({ box });
  expect(folders).toEqual({ old: labels.slice(0, 2).map(labelled), 'old/spam': [labelled('Spam')] });
  expect(sequences()).toEqual(['flagged: 1', 'inbox: 1', 'label2020: 2', 'unseen: 1', 'workCafePlans: 2']);
});

test("reads Thunderbird's directory, flags and deletions", async () => {
  const marked = (status: string) => mail(status, 'x\n', `X-Mozilla-Status: ${status}\n`);
  const { folders, sequences, deleted, problems } = await imported({
    'in/Inbox': mbox(['0000', '0009', '0007'].map(marked), 'From - Mon Jan 01 00:00:00 2001\n'),
    'in/Inbox.msf': '// <!-- <mdb:mork:z v="1.4"/> -->',
    'in/Inbox.sbd/2020': mbox([mail('a', 'x\n', 'Status: O\nX-Status: F\n')]),
    'in/Inbox.sbd/2020.msf': '',
    'in/Trash': '',
    'in/Work/cur/a@x.eml': marked('0005'),
    'in/Work/tmp/b@x.eml': marked('0000'),
  });
  expect(folders['old/Inbox']).toEqual(['0000', '0007'].map(marked));
  expect(sequences('old/Inbox')).toEqual(['flagged: 2', 'replied: 2', 'unseen: 1']);
  expect(sequences('old/Inbox/_2020')).toEqual(['flagged: 1', 'unseen: 1']);
  expect([folders['old/Work'], sequences('old/Work')]).toEqual([[marked('0005')], ['flagged: 1']]);
  expect([deleted, problems]).toEqual([1, []]);
});

test('reads a Maildir with its flags and subfolders', async () => {
  const { folders, sequences } = await imported({
    'in/new/1.a': mail('new'),
    'in/cur/2.a:2,FRS': mail('read'),
    'in/tmp/3.a': mail('half'),
    'in/dovecot-uidlist': '3 V1',
    'in/.Lists.Caf&AOk-/cur/4.a;2,S': mail('sub'),
  });
  expect(folders).toEqual({ old: [mail('new'), mail('read')], 'old/Lists': [], 'old/Lists/Café': [mail('sub')] });
  expect([sequences(), sequences('old/Lists/Café')]).toEqual([['flagged: 2', 'replied: 2', 'unseen: 1'], []]);
});

test.each([
  [
    'MH folders that have the names of other things',
    { 'new/1': mail('a'), 'tmp/1': mail('b'), 'dovecot/1': mail('c'), 'subscriptions/1': mail('d'), context: 'A: b' },
    { 'old/new': ['a'], 'old/tmp': ['b'], 'old/dovecot': ['c'], 'old/subscriptions': ['d'] },
  ],
  [
    'mail files that have the names of other things',
    { dovecot: mbox([mail('a')]), '#1 bill.eml': mail('b'), '._b.eml': 'x', '#2': mail('c'), subscriptions: 'V' },
    { old: ['b'], 'old/dovecot': ['a'] },
  ],
  [
    'mailboxes that are named after years',
    { 2019: mbox([mail('a'), mail('b')]), 2020: mbox([mail('c')]) },
    { old: [], 'old/_2019': ['a', 'b'], 'old/_2020': ['c'] },
  ],
  [
    'MH messages with such numbers',
    { 2019: ENVELOPE + mail('a'), 2020: mail('b'), '.mh_sequences': 'cur: 2019' },
    { old: ['a', 'b'] },
  ],
  [
    'a Maildir without its empty directories, as a browser sends it',
    { '.Sent/cur/1600000000_0.77.host,U=1:2,S': mail('a'), '.git/HEAD': 'x' },
    { 'old/Sent': ['a'] },
  ],
  [
    'an MH directory, and takes none of its forms',
    { components: 'To:\n-----\n', 'mhl.headers': 'From:\n', 'a/1': mail('a'), 'a/,2': mail('b'), '#x/1': mail('c') },
    { 'old/a': ['a'], 'old/#x': ['c'] },
  ],
  [
    'a directory of messages with any names',
    { '1600000000.a:2,S': mail('a'), 'b.txt': mail('b'), 'msg.c': mail('c') },
    { old: ['a', 'b', 'c'] },
  ],
  [
    'a folder with two copies, around a subfolder',
    { 1: mail('a'), '2 old/1': mail('b'), '2.eml': mail('c'), 3: mail('a') },
    { old: ['a', 'a', 'c'], 'old/2 old': ['b'] },
  ],
])('leaves out no mail of %s', async (_, files, subjects) => {
  const inDirectory = Object.entries(files).map(([name, text]) => [`in/${name}`, text]);
  const { folders, problems } = await imported(Object.fromEntries(inDirectory));
  const found = Object.entries(folders).map(([name, all]) => [name, all.map((text) => /Subject: (.)/.exec(text)?.[1])]);
  expect([Object.fromEntries(found), problems]).toEqual([{ old: [], ...subjects }, []]);
});

test('names each file that is no mail, and imports the rest', async () => {
  const { problems, folders } = await imported({
    'in/a.msg': Buffer.from('d0cf11e0a1b11ae1', 'hex'),
    'in/b.zip': 'PK\x03\x04',
    'in/c.txt': 'Note: buy milk\n',
    'in/d.eml': mail('d'),
    'in/e': `x${mbox(TWO)}`,
  });
  expect(problems).toEqual([
    "in/a.msg is in Outlook's own format; save the mail as .eml files",
    'in/b.zip is an archive; unpack it first',
    'in/c.txt is not an mbox, an MMDF file or a message',
    'in/e is not an mbox, an MMDF file or a message',
  ]);
  expect(folders).toEqual({ old: [mail('d')] });
});

test('keeps copies within a mailbox, and messages that differ only deep in the body', async () => {
  const long = (middle: string) => mail('same', `${'x\n'.repeat(9000)}${middle}${'x\n'.repeat(9000)}`);
  const { folders } = await imported({ 'in/mbox': mbox([long('a'), long('a')]), 'in/z.eml': long('b') });
  expect(folders.old).toEqual([long('a'), long('a'), long('b')]);
});

test('knows a message whatever its status and annotations, but not one with another field', async () => {
  const withField = (field: string) => mail('same', 'x\n', `${field}\n`);
  const { folders } = await imported({
    'in/a.eml': withField('Status: RO'),
    'in/b.eml': withField('Replied: kim@example.org'),
    'in/c.eml': withField('Resent-From: kim@example.org'),
  });
  expect(folders.old).toEqual([withField('Status: RO'), withField('Resent-From: kim@example.org')]);
});

test('leaves out only what differs in nothing but line ends, annotations and status', async () => {
  const others = ['Status: failed\n', 'X-Note: one\nno field\n', 'X-Note: one\nno match\n', 'X-Note:\tone\n'];
  const same = ['Status: RO\nContent-Length: 5\n', 'Replied: kim,\n ann\n'];
  const { tree, path } = makeTree({
    'old/1': crlf(mail('Report')),
    'old/2': mail('Report'),
    'old/3': mail('Report'),
    'old/4': mail('Report', undefined, 'X-Note: one\n'),
    '../box': mbox([...others, ...same].map((fields) => mail('Report', undefined, fields))),
  });
  const result = await importMail(tree, [{ path: path('../box'), name: 'box' }], { folder: 'old' });
  expect(result).toMatchObject({ added: others.length, duplicates: same.length });
});

test('goes on after an import that was stopped', async () => {
  const messages = Array.from({ length: 450 }, (_, at) => mail(String(at)));
  const { tree, path, read, list } = makeTree({ '../box': mbox(messages) });
  const inputs = [{ path: path('../box'), name: 'box' }];
  let asked = 0;
  const signal = Object.assign(new AbortController().signal, {
    throwIfAborted() {
      if (++asked === 300) throw new Error('stopped');
    },
  });
  await expect(importMail(tree, inputs, { folder: 'old', signal })).rejects.toThrow('stopped');
  expect(list('old')).toHaveLength(200);
  expect(await importMail(tree, inputs, { folder: 'old' })).toMatchObject({ added: 250, duplicates: 200 });
  expect(listMessages(tree, 'old').map((number) => read(`old/${number}`))).toEqual(messages);
});

test('gives back the bytes that were exported, and knows them again', async () => {
  const line = fc.constantFrom('\n', '\r\n', 'é\n', 'From x\n', '>From x\n', ENVELOPE, 'A: b\n', 'Content-Length: 5\n');
  const message = fc.array(line, { minLength: 1, maxLength: 8 }).map((lines) => lines.join(''));
  const property = fc.asyncProperty(fc.array(message, { minLength: 1, maxLength: 4 }), async (messages) => {
    const { tree, path, read } = makeTree(Object.fromEntries(messages.map((text, at) => [`a/${at + 1}`, text])));
    writeFileSync(path('../box'), Buffer.concat([...folderMbox(tree, 'a')]));
    await importMail(tree, [{ path: path('../box'), name: 'box' }], { folder: 'b' });
    expect(listMessages(tree, 'b').map((number) => read(`b/${number}`))).toEqual(messages);
    expect(await importMail(tree, [{ path: path('../box'), name: 'box' }], { folder: 'a' })).toMatchObject({
      added: 0,
    });
  });
  await fc.assert(property, {
    numRuns: 50,
    examples: [[['From x\nContent-Length: 5\n\n>From\n', 'From x\nContent-Length: 2\n\nx\n']], [['>From x\nA: b\n']]],
  });
});
