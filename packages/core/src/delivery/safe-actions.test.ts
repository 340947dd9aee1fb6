import { expect, test } from 'vitest';
import { MailhouseError } from '../errors.ts';
import { ruleLine } from './rule-file.ts';
import { ruleAction, type SafeAction, safeAction } from './safe-actions.ts';

test.each([
  ["/usr/lib/mh/rcvstore +'a b' -seq x -nounseen", { kind: 'store', folder: 'a b', sequences: ['x'], unseen: false }],
  ['mailhouse rcvpack -mm Mail/old', { kind: 'archive', path: 'Mail/old', format: 'mmdf' }],
  ['rcvdist a@x, b@y', { kind: 'redistribute', addresses: ['a@x', 'b@y'] }],
  ['rcvtty -nobell -format "%{subject}"', { kind: 'notify', format: '%{subject}' }],
])('knows the pipe %s', (argument, action) => {
  expect(safeAction({ action: 'pipe', argument })).toEqual(action);
});

test.each([
  'spamc',
  'notrcvstore',
  'rcvstore; true',
  'rcvstore | tee',
  'rcvstore +`id`',
  'rcvstore +"$USER"',
  'rcvstore +$(address)',
  'rcvstore -sequence',
  'rcvstore -nopublic',
  'rcvpack ~/box',
  'rcvdist -sendmail x a@b',
  'rcvtty cat',
  'A=b rcvstore',
  'constructor',
  '',
])('takes %j for another program', (argument) => {
  expect(safeAction({ action: 'pipe', argument })).toBeUndefined();
});

test.each<SafeAction>([
  { kind: 'discard' },
  { kind: 'store', folder: 'lists/a, b; `c`' },
  { kind: 'store', folder: 'a b', sequences: ['flagged', 'work'], unseen: false },
  { kind: 'store', sequences: ['flagged'] },
  { kind: 'archive', path: 'Mail/all.mbox', format: 'mbox' },
  { kind: 'redistribute', addresses: ["o'neil+x@example.org"] },
  { kind: 'notify' },
  { kind: 'notify', format: '%{from}, %{subject}' },
])('writes %j so that it reads back, and needs no shell', (action) => {
  const { rule } = ruleLine({ field: '*', pattern: '-', result: 'A', ...ruleAction(action) });
  expect(rule && safeAction(rule)).toEqual(action);
  expect(rule?.action).not.toBe('pipe');
});

test.each<SafeAction>([
  ...['../x', 'a/../../x', '/etc', '@x', './x', '', '.ssh'].map((folder) => ({ kind: 'store' as const, folder })),
  { kind: 'store', folder: '$(reply-to)', sequences: ['a'] },
  { kind: 'store', sequences: ['-zero'] },
  { kind: 'archive', path: 'Mail/mhn.defaults', format: 'mbox' },
  { kind: 'archive', path: 'Mail/../x.mbox', format: 'mbox' },
  { kind: 'redistribute', addresses: ['-sendmail'] },
  { kind: 'redistribute', addresses: ['|sh'] },
  { kind: 'redistribute', addresses: [] },
  { kind: 'notify', format: '" sh "' },
])('refuses to write %j', (action) => {
  expect(() => ruleAction(action)).toThrow(MailhouseError);
});
