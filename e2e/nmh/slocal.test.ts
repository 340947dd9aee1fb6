import { userInfo } from 'node:os';
import { describe, expect, test } from 'vitest';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const message = 'From: Kim <kim@example.org>\nTo: a@x,\n  list@x\nSubject: Plans\nMessage-ID: <1@x>\n\nFrom here\n';
const input = `From bounce@example.org Mon Jan  1 00:00:00 2001\n${message}`;
const mts = 'maildelivery: /nonexistent\n';
const normalise = (text: string) => text.replace(/ \d\d:\d\d:\d\d (?!2001)/g, ' NOW ');

// nmh takes the home directory from the password file, so every path that it gets is absolute, and no rule of its
// files in a folder.
const PREPARE = 'sed "s|@HOME|$HOME|g" template >rules; chmod 600 rules';
const SLOCAL = 'slocal -verbose -maildelivery $HOME/rules -mailbox $HOME/spool';

function twinsWith(rules: string) {
  return new Twins({ files: { template: rules, mts, message }, env: { MHMTSCONF: 'mts' } });
}

describeWithNmh('slocal', () => {
  test.each([
    '',
    '# note\n\nTO LIST@ file A @HOME/box\nsubject,plans,mmdf,A,@HOME/mm\ncc a > A @HOME/no\ndefault - > A @HOME/no\n',
    'source bounce mbox R @HOME/box\naddr nobody-else destroy A -\n',
    'from kim destroy A -\n* - | ? false\n* - | N false\n* - | R true\n',
    '* - | A "exit 3"\n* - | N true\n* - | ? "cat >@HOME/piped"\n',
    '* - | R true\nto other | R true\n* - | N "true 2"\n',
    'from kim destroy R -\nto list destroy R -\nsubject plans > N @HOME/box\n',
    '* - | x true\n* - PIPE A true\nshort line\n* - | a "true \\"a, b\\"" more\r\n',
    '* - | A "echo $(sender) $(SIZE) $(info) 100% $(umask) $USER >@HOME/said"\n',
    '* - ^ A "tee @HOME/a;b,@HOME/$(sender)"\n',
  ])('with the rules %j', (rules) => {
    twinsWith(rules).compare(`${PREPARE}; ${SLOCAL} -info data`, { input, normalise });
  });

  test.each([
    `${SLOCAL} -file $HOME/message -sender lee -addr me+tag`,
    `${SLOCAL} -file $HOME/none`,
    `${SLOCAL} -user no-such-user`,
    `${SLOCAL} word`,
    `chmod 660 rules; ${SLOCAL}`,
    `${SLOCAL} -suppressdup; ${SLOCAL} -suppressdup <message; ${SLOCAL} <message; rm rules.*`,
  ])('%s', (line) => {
    const twins = twinsWith('source lee > R @HOME/source\naddr +tag > R @HOME/addr\n');
    twins.compare(`${PREPARE}; ${line}`, { input, normalise });
  });
});

describe('slocal beyond nmh 1.8', () => {
  function homeWith(rules: string, files = {}) {
    const settings = 'maildelivery: /nonexistent\nmmdfldir:\nmmdflfil: spool\n';
    return new Home({
      profile: 'Unseen-Sequence: unseen\n',
      files: { '.maildelivery': rules, mts: settings, ...files },
      env: { MHMTSCONF: 'mts' },
    });
  }

  test('files in folders, and runs our own commands by their bare names', () => {
    const home = homeWith('to list + A lists/x\n* - | A "rcvstore -seq flagged"\n* - ^ A "mailhouse rcvpack box"\n');
    expect(home.run('ours', 'slocal', { input: message })).toEqual({ stdout: '', stderr: '', status: 0 });
    expect([home.read('Mail/lists/x/1'), home.read('Mail/inbox/1')]).toEqual([message, message]);
    expect(home.read('Mail/inbox/.mh_sequences')).toBe('flagged: 1\nunseen: 1\n');
    expect(Object.keys(home.snapshot()).filter((name) => /^(box|spool)$/.test(name))).toEqual(['box']);
  });

  test('a failed rule sends the message on to the spool, even with no profile', () => {
    const home = homeWith('* - + A a\n* - ^ A no-such-program\n* - | A "kill -9 $$"\n* - > A none/box\nbad\n');
    const { stdout, stderr, status } = home.run('ours', 'rm .mh_profile; slocal -verbose', { input: message });
    expect([stdout.match(/failed: /g)?.length, status]).toEqual([4, 0]);
    expect(stderr).toBe('slocal: ~/.maildelivery:5: a rule has five fields, and this has 1, continuing...\n');
    expect(home.read('spool')).toContain('Subject: Plans');
  });

  test("a sender's text is one word, and never a command", () => {
    const replyTo = `a b'; touch x; ' "$(touch y)" \`touch z\``;
    const rules = `* - | A "./note $(reply-to) '$(reply-to)' \\"$(reply-to)\\""\n* - ^ A "./note $(reply-to)"\n`;
    const home = homeWith(rules, { note: '#!/bin/sh\nprintf "%s\\n" "$@" >>noted\n' });
    home.run('ours', 'slocal', { input: `Reply-To: ${replyTo}\n\n` });
    expect(home.read('noted')).toBe(`${replyTo}\n`.repeat(4));
    expect(Object.keys(home.snapshot()).filter((name) => name.length === 1)).toEqual([]);
  });

  test('a program gets the home directory and little of the environment', () => {
    const home = homeWith('* - ^ A ./note\n', { note: '#!/bin/sh\necho "$PWD $HOME $USER [$SECRET]" >noted\n' });
    home.run('ours', 'cd Mail; SECRET=1 MHMTSCONF=../mts slocal', { input });
    expect(home.read('noted')).toBe(`~ ~ ${userInfo().username} []\n`);
  });

  test('-suppressdup takes the retry of a failed delivery, and one of several that come at once', () => {
    const home = homeWith('', { message });
    const line = `slocal -suppressdup -mailbox none/spool <message; echo $?
      for i in 1 2 3 4; do slocal -suppressdup <message & done; wait; grep -c ^Subject spool`;
    expect(home.run('ours', line).stdout).toBe('75\n1\n');
  });

  test.runIf(process.getuid?.() === 0)("root obeys the system's rules next, and takes on the rights of -user", () => {
    const home = homeWith('* - | R "id -un >>$(info)"\n', { system: '* - | A "id -un >>$(info)"\n' });
    const line = `echo maildelivery: $HOME/system >mts; touch ids; chmod 666 ids
      slocal -user daemon -maildelivery $HOME/.maildelivery -info $HOME/ids -mailbox $HOME/spool`;
    expect(home.run('ours', line, { input }).status).toBe(0);
    expect(home.read('ids')).toBe('daemon\ndaemon\n');
  });
});
