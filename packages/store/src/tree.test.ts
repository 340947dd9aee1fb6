import { readdirSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { addMessage } from './add-message.ts';
import { annotateMessage } from './annotate.ts';
import { changeFolder, readFolder } from './folder-access.ts';
import { createFolder, listFolders, listMessages } from './folders.ts';
import { readUserForm } from './forms.ts';
import { openMessage } from './message-file.ts';
import { packFolder } from './pack.ts';
import { refileMessages } from './refile.ts';
import { changeSequences } from './sequences.ts';
import { makeTree } from './tree.fixture.ts';

const refused = expect.objectContaining({ kind: 'refused' });

describe('a confined tree', () => {
  function confinedTree() {
    const files = { 'inbox/1': 'mine', 'inbox/.mh_sequences': 'cur: 1\n', '../Mail2/1': 'secret', 'linked/': '' };
    const made = makeTree(files, { confined: true });
    symlinkSync('../Mail2', made.path('away'));
    symlinkSync('inbox', made.path('alias'));
    symlinkSync('../../Mail2/1', made.path('inbox/2'));
    symlinkSync('../../Mail2/absent', made.path('linked/.mh_sequences'));
    symlinkSync('../Mail2/1', made.path('form'));
    return made;
  }

  test.each(['../Mail2', 'inbox/../../Mail2', 'away', 'away/new', '/'])('refuses the folder %s', (folder) => {
    const { tree, list } = confinedTree();
    expect(() => listMessages(tree, folder)).toThrow(refused);
    expect(() => createFolder(tree, folder)).toThrow(refused);
    expect(list('../Mail2')).toEqual(['1']);
  });

  test('refuses a message, form or sequence file that links out', async () => {
    const { tree, list, read } = confinedTree();
    expect(() => openMessage(tree, 'inbox', 2)).toThrow(refused);
    expect(() => readUserForm(tree, 'form')).toThrow(refused);
    expect(() => readUserForm(tree, '../.mh_profile')).toThrow(refused);
    await expect(refileMessages(tree, 'inbox', [2], ['alias'])).rejects.toThrow(refused);
    await expect(annotateMessage(tree, 'inbox', 2, { field: 'X', lines: ['y'] })).rejects.toThrow(refused);
    await expect(addMessage(tree, 'linked', Buffer.from('new'))).rejects.toThrow(refused);
    expect([list('../Mail2'), read('../Mail2/1')]).toEqual([['1'], 'secret']);
  });

  test('lists the links that stay inside', () => {
    expect(listFolders(confinedTree().tree)).toEqual(['alias', 'inbox', 'linked']);
  });

  test('does not move cur', async () => {
    const { tree, read } = confinedTree();
    await changeSequences(tree, 'inbox', (sequences) =>
      sequences.set('cur', new Set([2])).set('flagged', new Set([1])),
    );
    expect(read('inbox/.mh_sequences')).toBe('cur: 1\nflagged: 1\n');
  });

  test('lets cur follow its message to a new number', async () => {
    const { tree, read } = makeTree(
      { 'inbox/4': '', 'inbox/9': '', 'inbox/.mh_sequences': 'cur: 9\n' },
      { confined: true },
    );
    await changeFolder(tree, 'inbox', (folder) => packFolder(tree, folder));
    expect(read('inbox/.mh_sequences')).toBe('cur: 2\n');
  });

  test('refuses a change that only the context could hold', async () => {
    const { tree, list } = makeTree({ 'inbox/1': '' }, { confined: true, profile: 'mh-sequences:\n' });
    await expect(changeSequences(tree, 'inbox', (all) => all.set('flagged', new Set([1])))).rejects.toThrow(refused);
    expect([list('.'), list('inbox')]).toEqual([['inbox'], ['1']]);
  });

  test.each(['inbox/7', '.hidden', 'a\nCurrent-Folder: b'])('makes no folder called %j', (name) => {
    expect(() => createFolder(confinedTree().tree, name)).toThrow(/bad folder name/);
  });
});

test.each(['fcntl', 'dot'])('reading with %s locks writes nothing', async (method) => {
  const files = { 'inbox/1': 'a', 'inbox/.mh_sequences': 'unseen: 1-9\n', 'bare/1': 'b' };
  const { tree, path } = makeTree(files, { profile: `datalocking: ${method}\n` });
  const times = () =>
    ['.', ...readdirSync(path('.'), { recursive: true, encoding: 'utf8' })].map(
      (name) => statSync(path(name), { bigint: true }).ctimeNs,
    );
  const before = times();
  const folders = await Promise.all(listFolders(tree).map((folder) => readFolder(tree, folder)));
  expect(folders.map(({ sequences }) => sequences)).toEqual([new Map(), new Map([['unseen', new Set([1])]])]);
  expect(times()).toEqual(before);
});

test('only positive numbers are messages', () => {
  const { tree } = makeTree(
    Object.fromEntries(['10', '9', '0', '007', ',3', '4x'].map((name) => [`inbox/${name}`, ''])),
  );
  expect(listMessages(tree, 'inbox')).toEqual([9, 10]);
});

test('a folder with the name of a form is no form', () => {
  const { tree } = makeTree({ 'components/': '', replcomps: '\ufeffTo:\n' });
  expect(['components', 'replcomps', 'absent'].map((name) => readUserForm(tree, name))).toEqual([
    undefined,
    'To:\n',
    undefined,
  ]);
});
