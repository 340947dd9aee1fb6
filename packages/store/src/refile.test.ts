import { existsSync, linkSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { changeFolders, readFolder } from './folder-access.ts';
import { inodeOf } from './journal/journal-file.ts';
import { refileFrom, refileMessages } from './refile.ts';
import { removeMessages } from './remove.ts';
import { makeTree } from './tree.fixture.ts';

const files = { 'a/1': 'one', 'a/2': 'two', 'a/.mh_sequences': 'cur: 1\nunseen: 1-2\n', 'b/7': 'seven', 'c/': '' };

test('gives the new numbers, and leaves out what verify rejects', async () => {
  const { tree, list, read } = makeTree(files);
  const options = { retainSequences: true, verify: (number: number) => number === 1 };
  expect(await refileMessages(tree, 'a', [1, 2], ['b', 'c', 'b'], options)).toEqual([{ number: 1, to: [8, 1, 8] }]);
  expect(list('a')).toEqual([',1', '.mh_sequences', '2']);
  expect([read('a/.mh_sequences'), read('b/.mh_sequences')]).toEqual(['cur: 1\nunseen: 2\n', 'unseen: 8\n']);
  expect(await removeMessages(tree, 'b', [7, 8], { verify: (number) => number === 8 })).toEqual([8]);
  expect(list('b')).toEqual([',8', '7']);
});

test.each([
  [[1, 3], ['c']],
  [[1], ['c', 'absent']],
])('files none of %j into %j', async (numbers, to) => {
  const { tree, list } = makeTree(files);
  await expect(refileMessages(tree, 'a', numbers, to)).rejects.toThrow(expect.objectContaining({ kind: 'missing' }));
  expect([list('a'), list('c')]).toEqual([['.mh_sequences', '1', '2'], []]);
});

test('refiles in opposite directions do not deadlock', async () => {
  const { tree, read } = makeTree(files);
  await Promise.all([refileMessages(tree, 'a', [1], ['b']), refileMessages(tree, 'b', [7], ['a'])]);
  expect([read('b/8'), read('a/3')]).toEqual(['one', 'seven']);
});

test('a message that is a relative symbolic link can still be read', async () => {
  const { tree, path, read } = makeTree(files);
  symlinkSync('2', path('a/3'));
  await refileMessages(tree, 'a', [3], ['c']);
  expect(read('c/1')).toBe('two');
});

test('a message that takes the number of a filed one is not removed in its place', async () => {
  const { tree, path, read } = makeTree(files);
  await changeFolders(tree, ['a', 'c'], (locked) => {
    const destination = locked('c');
    const { save } = destination;
    destination.save = () => {
      if (existsSync(path('a/2'))) renameSync(path('a/2'), path('a/1'));
      return save();
    };
    return refileFrom(tree, locked('a'), [1], [destination], { unlink: true });
  });
  expect([read('c/1'), read('a/1')]).toEqual(['one', 'two']);
});

test('after a crash, only the links that the refile made are taken back, and never a last copy', async () => {
  const { tree, path, list } = makeTree({ ...files, 'a/3': 'three' });
  const copies = [1, 2, 3].map((from) => ({ from, to: from + 8, inode: inodeOf(path(`a/${from}`)) }));
  writeFileSync(
    path('b/.mailhouse-journal'),
    JSON.stringify({ version: 1, kind: 'refile', source: 'a', copies, highest: 8 }),
  );
  linkSync(path('a/3'), path('b/8'));
  renameSync(path('a/1'), path('b/9'));
  writeFileSync(path('b/10'), 'delivered meanwhile');
  linkSync(path('a/2'), path('b/11'));
  await readFolder(tree, 'b');
  expect(list('b')).toEqual(['10', '7', '8', '9']);
});
