import { expect, test } from 'vitest';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';

const messages = [
  'From: Kim <kim@example.org>\nDate: Mon, 1 Jan 2001 01:00:00 +0100\n\nFrom here\n>From there\n\n',
  'Return-Path: <lee@example.org>\r\nSubject: \udce9\r\n\r\n\0\r\n',
  `Subject: large\n\n${'From line\n'.repeat(300_000)}`,
];
const files = {
  ...folderFiles('inbox', messages),
  'Mail/inbox/.mh_sequences': 'cur: 1\nunseen: 2\nwork: 1 3\n',
  ...folderFiles(`lists/${'long'.repeat(30)}é`, ['Subject: sub\n']),
};
const texts = (home: Home, folder: string) => messages.map((_, at) => home.read(`Mail/${folder}/${at + 1}`));

test('a folder exported and imported has the same messages, and a second import adds none', () => {
  const home = new Home({ files });
  const line = 'mailhouse export +inbox a.mbox && mailhouse import a.mbox && mailhouse import a.mbox && head -1 a.mbox';
  expect(home.run('ours', line).stdout.split('\n')).toEqual([
    '3 messages exported to a.mbox',
    '3 messages added to +imported',
    '0 messages added to +imported, 3 there already',
    'From kim@example.org Mon Jan  1 00:00:00 2001',
    '',
  ]);
  expect(texts(home, 'imported')).toEqual(messages);
});

test('the archive of the tree unpacks to the same tree, which can be imported with its sequences', () => {
  const home = new Home({ files: { ...files, secret: 'outside' }, profile: 'Unseen-Sequence: unseen\n' });
  const line = `ln Mail/inbox/1 Mail/lists/1; ln -s ../secret Mail/link; mkdir out
    mailhouse export | tar -C out -xf - && diff -r --no-dereference Mail out/Mail && mailhouse import +back out/Mail`;
  expect(home.run('ours', line)).toEqual({
    stdout: '5 messages added to +back\n',
    stderr: 'export: Mail/link is a symbolic link; what it leads to is not in the archive\n',
    status: 0,
  });
  expect(texts(home, 'back/inbox')).toEqual(messages);
  expect(home.run('ours', 'sort Mail/back/inbox/.mh_sequences').stdout).toBe('unseen: 2\nwork: 1 3\n');
});

test.each([
  ['export +inbox .mh_profile', '~/.mh_profile exists already'],
  ['export +none a.mbox', 'unable to read folder none'],
  ['export +inbox a.mbox', 'unable to open message 2: Permission denied'],
  ['export a.tar', 'Permission denied'],
  ['export a.mbox', 'a +folder is exported as an mbox'],
  ['import Mail/inbox/1 none', 'unable to read none: No such file or directory'],
  ['import', 'name an mbox'],
])('mailhouse %s fails and leaves nothing behind', (line, cause) => {
  const home = new Home({ files, modes: { 'Mail/inbox/2': 0 } });
  const before = Object.keys(home.snapshot());
  expect(home.run('ours', `mailhouse ${line}`)).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
  expect(Object.keys(home.snapshot())).toEqual(before);
});

test('shows progress when asked', () => {
  const { stderr } = new Home({ files }).run('ours', 'mailhouse export -progress +inbox a.mbox');
  expect(stderr).toMatch(/^\r1 message exported.*\r +\r$/s);
});

describeWithNmh('an exported mbox', () => {
  test('is read by nmh', () => {
    const home = new Home({ files });
    home.run('ours', 'mailhouse export +inbox a.mbox');
    expect(home.run('nmh', 'scan -file a.mbox -format "%(msg)"').stdout).toBe('1\n2\n3\n');
  });
});
