import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const input = 'From kim@example.org Mon Jan  1 00:00:00 2001\r\nSubject: é\n\nFrom here\n\0no end';
const files = {
  ...folderFiles('inbox', { 3: 'A: 1\n', '.mh_sequences': 'cur: 3\nunseen: 3\nwork: 3\n' }),
  'Mail/context': 'Current-Folder: lists\n',
  'Mail/lists/': '',
};

describeWithNmh('rcvstore', () => {
  test.each([
    'rcvstore',
    'rcvstore +a/b -nounseen',
    'rcvstore @sub',
    'rcvstore -nocreate +none',
    'rcvstore -sequence work -sequence other',
    'rcvstore -sequence work -zero',
    'rcvstore -sequence work -nopublic',
    'rcvstore +new </dev/null',
    'rcvstore +a +b',
    'rcvstore word',
  ])('%s', (line) => {
    const profile = 'Unseen-Sequence: unseen fresh\nPrevious-Sequence: pseq\n';
    new Twins({ files, profile }).compare(line, { input, stderr: true });
  });

  test('follows Inbox, Msg-Protect, Folder-Protect and add-hook', () => {
    const twins = new Twins({ profile: 'Inbox: in\nMsg-Protect: 640\nFolder-Protect: 750\nadd-hook: echo\n' });
    expect(twins.compare('rcvstore', { input }).stdout).toBe('~/Mail/in/1\n');
  });

  test("200 deliveries at once, half of them by nmh's, give 200 unseen messages", async () => {
    // Where there is no sequence file yet, nmh's rcvstore loses updates even among its own kind.
    const inbox = folderFiles('inbox', { '.mh_sequences': 'cur: 1\n' });
    const home = new Home({ profile: 'Unseen-Sequence: unseen\n', files: inbox });
    const theirs = home.run('nmh', 'command -v rcvstore').stdout.trim();
    // No message is given until all 200 have been started. On a busy machine the wait for the lock can run out,
    // and then the delivery is tried again, as a mail server would.
    const line = `
      exec 9>gate; flock 9
      deliver() {
        until said=$(flock -s gate echo "Subject: $2" | $1 2>&1); do
          case $said in *' to lock '*) sleep 5 ;; *) echo "$said"; return ;; esac
        done
      }
      for i in $(seq 100); do deliver rcvstore "ours $i" & deliver ${theirs} "nmh $i" & done
      flock -u 9; wait
      mark -list -sequence unseen; cat Mail/inbox/* | sort -u | wc -l; ls -A Mail/inbox | wc -l`;
    const result = await promisify(execFile)(...home.invocation('ours', line));
    expect(result.stdout, result.stderr).toBe('unseen: 1-200\n200\n201\n');
  }, 500_000);
});

describeWithNmh('rcvpack', () => {
  const normalise = (text: string) => text.replace(/ \d\d:\d\d:\d\d (?!2001)/g, ' NOW ');
  test.each([
    'rcvpack box <a && rcvpack box <b && rcvpack box <c',
    'rcvpack -mmdf box <a && rcvpack box -mbox -mmdf <b',
    'rcvpack +box <a',
    'rcvpack <a',
    'rcvpack one two <a',
    'rcvpack none/box <a',
  ])('%s', (line) => {
    const messages = {
      a: `${input.replace('\0', '')}\n`,
      b: 'Return-Path: <lee@example.org>\nA: 1\n\n\x01\x01\x01\x01\n',
      c: 'A: 2\n',
    };
    new Twins({ files: messages, profile: 'Msg-Protect: 640\n' }).compare(line, { normalise });
  });
});

describe('delivery beyond nmh 1.8', () => {
  test.each([
    ['rcvstore', 'Permission denied'],
    ['rcvstore +inbox/sub', 'Permission denied'],
    ['rcvpack Mail/inbox/box', 'Permission denied'],
    ['rcvpack /dev/full', 'No space left'],
    ['slocal -mailbox Mail/inbox/box', 'Permission denied'],
  ])('%s exits 75 on a fault that may pass', (line, cause) => {
    const home = new Home({ files: { ...files, mts: 'maildelivery: none\n' }, modes: { 'Mail/inbox': 0o500 } });
    const before = home.snapshot();
    expect(home.run('ours', line, { input, env: { MHMTSCONF: 'mts' } })).toMatchObject({
      status: 75,
      stderr: expect.stringContaining(cause),
    });
    expect(home.snapshot()).toEqual(before);
  });

  test('rcvstore keeps the message, unseen, when a sequence has a bad name', () => {
    const home = new Home({ profile: 'Unseen-Sequence: unseen\n' });
    expect(home.run('ours', 'rcvstore -sequence 1a -sequence ok', { input }).status).toBe(1);
    expect([home.read('Mail/inbox/1'), home.read('Mail/inbox/.mh_sequences')]).toEqual([input, 'ok: 1\nunseen: 1\n']);
  });

  test('rcvpack loses nothing when several run at once', () => {
    const home = new Home({ files: { big: `A: 1\n\n${'line\n'.repeat(200_000)}` } });
    const line = 'for i in 1 2 3 4; do rcvpack box <big & done; wait; grep -c "^From " box; grep -c "^line$" box';
    expect(home.run('ours', line).stdout).toBe('4\n800000\n');
  });
});
