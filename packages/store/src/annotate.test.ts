import { linkSync, readFileSync, renameSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { annotateMessage } from './annotate.ts';
import { readFolder } from './folder-access.ts';
import { makeTree } from './tree.fixture.ts';

test('a large message changes in place, for all of its links', async () => {
  const text = `Subject: big\n\n${Array.from({ length: 400_000 }, (_, at) => at).join('\n')}`;
  const { tree, path, list } = makeTree({ 'inbox/1': text });
  linkSync(path('inbox/1'), path('other'));
  expect(await annotateMessage(tree, 'inbox', 1, { field: 'Replied', lines: ['today', 'kim'] })).toBe(true);
  expect(readFileSync(path('other')).equals(Buffer.from(`Replied: today\nReplied: kim\n${text}`))).toBe(true);
  expect(list('inbox')).toEqual(['1']);
});

test.each([
  ['A: 1\n', 'a\r\nBcc: b\rc', 'X: a\nX: Bcc: b\nX: c\nA: 1\n'],
  ['\ufeffA: 1\r\n', 'a', '\ufeffX: a\r\nA: 1\r\n'],
  ['', 'a', 'X: a\n'],
])('%j with the line %j', async (before, line, after) => {
  const { tree, read } = makeTree({ 'inbox/1': before });
  await annotateMessage(tree, 'inbox', 1, { field: 'X', lines: [line] });
  expect(read('inbox/1')).toBe(after);
});

test('verify can leave the message as it is', async () => {
  const { tree, read } = makeTree({ 'inbox/1': 'A: 1\n' });
  expect(await annotateMessage(tree, 'inbox', 1, { field: 'X', lines: ['a'] }, { verify: () => false })).toBe(false);
  expect(read('inbox/1')).toBe('A: 1\n');
});

test.each([
  ['renumbered', 'inbox/5', { 1: 'other', 5: 'whole' }],
  ['taken away', 'elsewhere', { 1: 'other', 2: 'whole' }],
])('a half-written message that another program has %s is restored', async (_, movedTo, expected) => {
  const { tree, path, read, list } = makeTree({ 'inbox/1': 'half', 'inbox/.mailhouse-tmp-copy': 'whole' });
  const inode = `${statSync(path('inbox/1'), { bigint: true }).ino}`;
  const journal = { version: 1, kind: 'rewrite', number: 1, inode, copy: '.mailhouse-tmp-copy' };
  writeFileSync(path('inbox/.mailhouse-journal'), JSON.stringify(journal));
  renameSync(path('inbox/1'), path(movedTo));
  writeFileSync(path('inbox/1'), 'other');
  await readFolder(tree, 'inbox');
  expect(Object.fromEntries(list('inbox').map((name) => [name, read(`inbox/${name}`)]))).toEqual(expected);
});

test('a journal of another version is named, and kept', async () => {
  const { tree, list } = makeTree({ 'inbox/.mailhouse-journal': '{"version":2}' });
  await expect(readFolder(tree, 'inbox')).rejects.toThrow(/\.mailhouse-journal is not a journal of version 1/);
  expect(list('inbox')).toEqual(['.mailhouse-journal']);
});

test("a message can keep its file's time", async () => {
  const { tree, path } = makeTree({ 'inbox/1': 'A: 1\n' });
  utimesSync(path('inbox/1'), 1000, 1000);
  await annotateMessage(tree, 'inbox', 1, { field: 'X', lines: ['a'] }, { preserveTimes: true });
  expect(statSync(path('inbox/1')).mtimeMs).toBe(1_000_000);
});
