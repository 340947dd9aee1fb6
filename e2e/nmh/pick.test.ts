import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toUTCString();

const messages = [
  'From: Kim Lee <kim@example.org>\nTo: bob,\n\t alice\nSubject: Hello World [x] a*b $5\nReply-To : pooh\n' +
    'Date: Mon, 1 Jan 2001 12:00:00 +0000\n\nfirst line\n second line\nFrom: the body\n',
  'From: bob\nSubject: =?utf-8?q?Gr=C3=BC=C3=9Fe?=\n =?utf-8?q?_zwei?=\ncc: Kim\nDate: garbage\n\n=?utf-8?q?b=C3=B6dy?=\n\n',
  `From: alice\nDate: Tue, 2 Jan 2001 12:00:00 -0500\nDelivery-Date: ${daysAgo(3)}\n\nworld\n`,
  '',
  `From: kim\nDate: ${daysAgo(20)}\n\nlate\n`,
];
const files = {
  ...folderFiles('inbox', messages),
  'Mail/inbox/.mh_sequences': 'cur: 2\nold: 4-5\n',
  ...folderFiles('other', ['From: kim\n\n']),
  ...folderFiles('empty', []),
};

describeWithNmh('pick', () => {
  test('prints the numbers of the messages that match', () => {
    expect(new Twins({ files }).compare('pick -from kim').stdout).toBe('1\n5\n');
  });

  test.each([
    ['pick', 'pick 2-4 -reverse', 'pick old -nolist', 'pick +other', 'pick +inbox -from zz'],
    [
      'pick -from Kim',
      'pick -from KIM',
      'pick -from body',
      'pick -cc kim',
      'pick -date 2001',
      'pick -to "bob,..alice"',
    ],
    ['pick --reply-to pooh', 'pick --REPLY-TO pooh', 'pick "--r.*" ""', 'pick -from -x'],
    ['pick -subject "grüße zwei"', 'pick -search "^Subject: Gr"', 'pick -search bödy', 'pick -subject utf-8'],
    ['pick -search world', 'pick -search "line.*second"', 'pick -search "^$"', 'pick -search ""'],
    ["pick -subject '\\[x] a\\*b $5$'", 'pick -subject "[x"', "pick -search 'a\\'", 'pick -subject "^Hello"'],
    ['pick -from kim -or -from bob -and -cc zz', 'pick -lbrace -from kim -or -from bob -rbrace -and -not -to bob'],
    ['pick -after "1 Jan 2001 12:00:00 +0000"', 'pick -before "1 Jan 2001 12:00:01 GMT"', 'pick -before 1/2/2001'],
    [
      'pick -after -30',
      'pick -before yesterday',
      'pick -not -before Sunday',
      'pick -after tomorrow',
      'pick -before junk',
    ],
    ['pick -datefield delivery-date -after -5', 'pick -datefield x', 'pick -from kim -datefield x'],
    [
      'pick -debug -from kim -or -not -lbrace -search "a.*b" -and --x "[ab]" -rbrace -and -after "1 Jan 2001 12:00 +0100"',
    ],
    ['pick -from a -and', 'pick -from a -or', 'pick -not', 'pick -not -not -from a', 'pick -lbrace -rbrace'],
    ['pick -lbrace -from a', 'pick -from a -rbrace', 'pick -from a -to b', 'pick -lbrace -from a -to b -rbrace'],
    ['pick -from', 'pick -zork', 'pick -nolist -zork', 'pick 9', 'pick -seq a 9', 'pick +empty', 'pick +nowhere'],
    [
      'pick -from kim -seq a -seq old',
      'pick -from bob -seq a -nozero -list',
      'pick -from zz -seq a',
      'pick -seq b -noseq',
    ],
    ['pick 1 -seq a -nopublic', 'pick 2 -seq a -nozero', 'pick 3 -seq a', 'pick 4 -seq a -nozero -zero -public'],
    ['pick -from kim -seq cur', 'pick -from kim -reverse -seq cur'],
  ])('%s, and its like', (...lines) => {
    const twins = new Twins({ files, profile: 'Previous-Sequence: pseq\n' });
    for (const line of lines) twins.compare(line, { stderr: true });
  });

  test('refuses a bad sequence name', () => {
    new Twins({ files }).compare('pick -seq all || pick -seq 1a');
  });

  test('keeps sequences private in a read-only folder, and passes over an unreadable message', () => {
    const twins = new Twins({ files, modes: { 'Mail/inbox/1': 0, 'Mail/inbox': 0o555 } });
    expect(twins.compare('pick -from kim -seq a').stdout).toBe('1 hit\n');
    twins.compare('pick -seq a -public', { stderr: true });
  });

  test('agrees on random patterns', () => {
    const line = fc.string({ unit: fc.constantFrom('a', 'b', 'A', 'B', '-', ']', '*', '$', '^'), maxLength: 7 });
    const bodies = fc.sample(line, { seed: 1, numRuns: 150 }).map((text) => `X: 1\n\n${text}\n`);
    const piece = fc.constantFrom(...'a b A . * * ^ $ [ab] [^a] [A-B] [a-b] []a] [b-] \\* \\a'.split(' '));
    const patterns = fc.sample(fc.array(piece, { minLength: 1, maxLength: 5 }), { seed: 1, numRuns: 40 });
    const twins = new Twins({ files: folderFiles('inbox', bodies) });
    for (const pieces of patterns) twins.compare(['pick', '-search', pieces.join('')]);
  });
});

describe('pick beyond nmh 1.8', () => {
  test('-json prints an array, which is empty when it fails to match', () => {
    const home = new Home({ files });
    expect(home.run('ours', 'pick -json -from kim -reverse -seq a')).toMatchObject({ stdout: '[5,1]\n', status: 0 });
    expect(home.run('ours', 'pick -json -from zz')).toMatchObject({ stdout: '[]\n', status: 1 });
  });
});
