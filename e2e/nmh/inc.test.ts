import { userInfo } from 'node:os';
import { describe, expect, test } from 'vitest';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const ENVELOPE = 'From kim@example.org Mon Jan  1 00:00:00 2001\n';
const messages = [
  'From: Kim <kim@example.org>\nDate: Mon, 1 Jan 2001 00:00:00 +0000\nSubject: one\n\nbody\n>From here\n',
  'From: lee@example.org\nSubject: =?utf-8?q?no_d=C3=A4te?=\n\n\udce9\n\n',
];
const box = messages.map((text) => `${ENVELOPE}${text}\n`).join('');
const spool = `spool/${userInfo().username}`;
const setup = {
  profile: 'Unseen-Sequence: unseen\nPrevious-Sequence: pseq\n',
  files: {
    ...folderFiles('inbox', { 3: 'A: 1\n', '.mh_sequences': 'cur: 3\n' }),
    'Mail/context': 'Current-Folder: other\n',
    'Mail/drop': box,
    box,
    [spool]: box,
    mmdf: messages.map((text) => `\x01\x01\x01\x01\n${text}\x01\x01\x01\x01\n`).join(''),
    lone: messages[0],
    empty: '',
    'maildir/cur/1:2,S': messages[0],
    'maildir/new/2': messages[1],
    'maildir/tmp/3': 'half',
  },
  env: { MHMTSCONF: 'mts' },
};
/** The spool is in the home directory, and the Maildir's files have an order. */
const PREPARE = 'echo "mmdfldir: $HOME/spool" >mts; touch -d 2019-01-01 maildir/cur/*';
/** Hides the time, and the mode that nmh gives a new sequence file. */
const normalise = (text: string) =>
  text.replace(/^\d+ (?=x1 (cur|unseen):)/, '').replace(/(<<inc>> \w+, \d+ \w+ \d+) [\d:]+/gm, '$1');

describeWithNmh('inc', () => {
  test.each([
    'inc; inc',
    'inc +new -notruncate -nochangecur',
    'inc -silent -audit log && inc -file box -audit $HOME/Mail/log -width 30',
    'inc -silent +none',
    'inc -file box -truncate -format "%(msg) %(cur) %(unseen) %{subject}"',
    'inc -file mmdf -form scan.time',
    'inc -file lone',
    'inc -file maildir -format "%(size) %{subject}"',
    'MAILDROP=$HOME/maildir inc',
    'echo "MailDrop: drop\nInbox: in\nMsg-Protect: 640" >>.mh_profile; inc',
    'inc +new -file empty',
    'inc +new -file none',
    'inc word',
  ])('%s', (line) => {
    new Twins(setup).compare(`${PREPARE}; ${line}`, { normalise });
  });
});

describeWithNmh('msgchk', () => {
  test.each([
    `touch -a -d 2019-01-01 ${spool}; msgchk`,
    `touch -a -d 2021-01-01 ${spool}; msgchk; msgchk -nodate ${userInfo().username} daemon no-such-user; echo $?`,
    `cp -p empty ${spool}; touch -a -d 2021-01-01 ${spool}; msgchk`,
    `rm ${spool}; msgchk -nonotify mail; msgchk -nonotify all -notify m`,
    'msgchk -notify some',
  ])('%s', (line) => {
    new Twins(setup).compare(`${PREPARE}; ${line}`, { stderr: true });
  });
});

describe('inc beyond nmh 1.8', () => {
  test('takes every message byte for byte, whatever is wrong with one', () => {
    const texts = ['Subject: x\nstray line\n\nbody\n', '', 'Subject: crlf\r\n\r\n\0\r\n'];
    const home = new Home({ files: { box: texts.map((text) => `${ENVELOPE}${text}\n`).join('') } });
    expect(home.run('ours', 'inc -file box -truncate').status).toBe(0);
    expect(['Mail/inbox/1', 'Mail/inbox/2', 'box'].map((name) => home.read(name))).toEqual([texts[0], texts[2], '']);
  });

  test.each([
    ['inc', { 'Mail/inbox': 0o500 }],
    ['inc -file maildir -truncate', { 'maildir/new/2': 0 }],
    ['inc -audit none/log', {}],
  ])('%s fails with %j, and moves no mail', (line, modes) => {
    const home = new Home({ ...setup, modes, env: { MAILDROP: 'drop' } });
    const before = home.snapshot();
    expect(home.run('ours', line).status).toBe(1);
    expect(home.snapshot()).toEqual(before);
  });

  test('neither loses nor doubles mail that is delivered to the spool meanwhile', () => {
    const home = new Home({ files: { 'Mail/inbox/': '' }, env: { MAILDROP: 'drop' } });
    const line = `for i in 1 2 3 4 5; do echo "Subject: $i" | rcvpack Mail/drop & inc -silent & done; wait
      inc -silent; cat Mail/inbox/* Mail/drop | sort | tr -dc 0-9`;
    expect(home.run('ours', line).stdout).toBe('12345');
  });
});
