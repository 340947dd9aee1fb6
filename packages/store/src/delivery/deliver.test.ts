import { existsSync } from 'node:fs';
import { parseRuleFile } from '@mailhouse/core/delivery/rule-file';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { expect, test } from 'vitest';
import { makeTree } from '../tree.fixture.ts';
import { deliverMessage } from './deliver.ts';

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
