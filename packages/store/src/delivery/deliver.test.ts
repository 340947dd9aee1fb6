import { existsSync, rmdirSync } from 'node:fs';
import { parseRuleFile } from '@mailhouse/core/delivery/rule-file';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { expect, onTestFinished, test, vi } from 'vitest';
import { MessageBatch } from '../message-batch.ts';
import { makeTree } from '../tree.fixture.ts';
import { deliverMessage } from './deliver.ts';
import { storeMessage } from './store-message.ts';

const TEXT = 'From: kim@example.org\nSubject: plans\n\nbody\n';

async function deliver(rules: string, files = {}) {
  const made = makeTree(files, { confined: true });
  const sent: string[] = [];
  const delivery = await deliverMessage(made.tree, bytesSource(Buffer.from(TEXT)), {
    rules: parseRuleFile(rules),
    home: made.path('..'),
    redistribute: async (addresses) => void sent.push(...addresses),
  });
  return { ...made, ...delivery, sent };
}

test('performs each safe action', async () => {
  const { stored, notices, notifications, sent, read } = await deliver(
    [
      '* - | R /usr/lib/mh/rcvtty',
      'subject plans ^ R "rcvdist lee@example.org"',
      '* - file R Mail/all.mbox',
      'from kim | A "rcvstore +work/kim -sequence flagged"',
      'default - folder A other',
    ].join('\n'),
  );
  expect({ stored, notices, notifications, sent }).toEqual({
    stored: [{ folder: 'work/kim', number: 1 }],
    notices: [],
    notifications: [{ kind: 'notify' }],
    sent: ['lee@example.org'],
  });
  expect(read('work/kim/1')).toBe(TEXT);
  expect(read('work/kim/.mh_sequences')).toBe('flagged: 1\nunseen: 1\n');
  expect(read('all.mbox')).toContain(TEXT);
});

test.each([
  ['', ['inbox']],
  ['* - destroy A -', []],
  ['* - folder R copy', ['copy', 'inbox']],
  ['* - folder R inbox', ['inbox']],
  ['* - | A /usr/lib/mh/rcvtty', ['inbox']],
  ['* - ^ ? "rcvtty -nobell"\ndefault - destroy A -', ['inbox']],
  ['* - ^ A rcvtty\n* - folder A work', ['work']],
])('with the rules %j files in %j', async (rules, folders) => {
  expect((await deliver(rules)).stored.map(({ folder }) => folder)).toEqual(folders);
});

test.each([
  ['* - pipe A "touch out"', 'the server runs no programs'],
  ['* - file R out', 'outside the mail directory'],
  ['* - folder A ../out', 'outside the mail directory'],
  ['* - ^ A "rcvstore -nocreate +none"', "doesn't exist"],
  ['* - ^ A "rcvstore +a -sequence 1"', 'sequence name'],
])('when %j fails, even a later discard leaves the message in the inbox', async (rule, cause) => {
  const { stored, notices, path } = await deliver(`# first\n${rule}\n* - destroy A -\n`);
  expect(stored).toEqual([{ folder: 'inbox', number: 1 }]);
  expect(notices).toEqual([{ line: 2, text: expect.stringContaining(cause) }]);
  expect([existsSync(path('../out')), existsSync(path('a/1'))]).toEqual([false, false]);
});

test('throws if the inbox cannot be written', async () => {
  await expect(deliver('', { inbox: 'a file' })).rejects.toMatchObject({ kind: 'system' });
});

test('a repeat finishes an attempt that was cut short after its link', async () => {
  const { tree, path, read, list } = makeTree({ 'inbox/1': TEXT }, { confined: true });
  const options = { rules: [], home: path('..'), isRepeat: true, redistribute: async () => {} };
  await deliverMessage(tree, bytesSource(Buffer.from(TEXT)), options);
  expect([list('inbox'), read('inbox/.mh_sequences')]).toEqual([['.mh_sequences', '1'], 'unseen: 1\n']);
});

test('deliveries that wait together share a commit, and each has its own number, sequences and failure', async () => {
  const { tree, read, list } = makeTree({}, { confined: true });
  const store = (text, sequences = []) => storeMessage(tree, bytesSource(Buffer.from(text)), { sequences });
  const commits = vi.spyOn(MessageBatch.prototype, 'commit');
  onTestFinished(() => commits.mockRestore());
  const first = store('first');
  await vi.waitFor(() => expect(commits).toHaveBeenCalled(), { interval: 0 });
  const outcomes = await Promise.allSettled([first, store('a', ['odd']), store('bad', ['1']), store('b')]);
  expect(outcomes.map(({ value }) => value && read(`inbox/${value.number}`))).toEqual(['first', 'a', undefined, 'b']);
  expect(commits).toHaveBeenCalledTimes(2);
  expect(read('inbox/.mh_sequences')).toBe('unseen: 1-3\nodd: 2\n');
  expect(list('inbox')).toEqual(['.mh_sequences', '1', '2', '3']);
});

test('a shared commit that fails adds none of its messages, and does not stop the next', async () => {
  const { tree, path, list } = makeTree({ 'inbox/.mh_sequences/': '' }, { confined: true });
  const store = () => storeMessage(tree, bytesSource(Buffer.from(TEXT)));
  expect(await Promise.allSettled([store(), store()])).toMatchObject([{ status: 'rejected' }, { status: 'rejected' }]);
  rmdirSync(path('inbox/.mh_sequences'));
  expect(list('inbox')).toEqual([]);
  expect(await store()).toEqual({ folder: 'inbox', number: 1 });
});
