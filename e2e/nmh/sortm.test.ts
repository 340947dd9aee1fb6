import fc from 'fast-check';
import { expect, test } from 'vitest';
import { message } from './filing-tree.fixture.ts';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const inbox = {
  1: message('Re: b', 9),
  2: message('a', 3),
  4: message('B!', 1),
  5: message('a', 20),
  7: message('c', 5),
  8: message('re: RE:a', 4),
  9: `Posted: 1 Jan 1999 00:00 -0500\n${message('', 2)}`,
  '.mh_sequences': 'cur: 2\nwork: 1-2\n',
};

describeWithNmh('sortm', () => {
  test.each([
    'sortm',
    'sortm -verbose; sortm -verbose',
    'sortm 1-4',
    'sortm -textfield subject -verbose',
    'sortm -textfield subject -limit 0 -verbose',
    'sortm -textfield subject -limit 8',
    'sortm -textfield subject -limit 7 -nolimit',
    'sortm -textfield subject -notextfield',
    'sortm -textfield absent -limit 0',
    'sortm -datefield posted',
    'sortm -datefield posted -check',
    'sortm -check -verbose -noverbose',
    'printf "Subject: undated\\n" > Mail/inbox/3; touch -d 2020-01-06 Mail/inbox/3; sortm',
    'mark -seq mine -nopublic 1; sortm',
    'sortm -noall; sortm -noall -all',
    'sortm -limit x',
    'sortm -datefield a -datefield b',
    'sortm +nowhere',
  ])('%s', (line) => {
    const files = folderFiles('inbox', inbox);
    new Twins({ files, profile: 'Previous-Sequence: pseq\n' }).compare(line, { stderr: true });
  });

  test('orders random folders as nmh does', () => {
    const subject = fc.constantFrom(
      'a',
      'A.',
      'Re: a',
      'b',
      'r e:b',
      'rea',
      '[re:] b',
      'Re[2]: a',
      'a:b',
      'ab',
      '1',
      'é',
      '',
    );
    const mail = fc.array(fc.tuple(subject, fc.integer({ min: 1, max: 12 })), { minLength: 15, maxLength: 30 });
    const switches = fc.constantFrom('-notextfield', '-limit 0', '-limit 1', '-limit 2', '-limit 3', '-nolimit');
    const property = fc.property(mail, switches, (messages, given) => {
      const files = folderFiles(
        'inbox',
        messages.map(([text, day], at) => `${message(text, day)}${at}\n`),
      );
      new Twins({ files }).compare(`sortm -verbose -textfield subject ${given}`);
    });
    fc.assert(property, { seed: 3, numRuns: 12, endOnFailure: true });
  });
});

test('cur follows a message that starts a chain', () => {
  const home = new Home({ files: folderFiles('inbox', { ...inbox, '.mh_sequences': 'cur: 4\n' }) });
  expect(home.run('ours', 'sortm && cat $(mhpath cur)').stdout).toBe(inbox[4]);
});

test('leaves a numbered directory where it is', () => {
  const home = new Home({ files: { ...folderFiles('inbox', inbox), 'Mail/inbox/3/1': 'kept' } });
  expect(home.run('ours', 'sortm')).toMatchObject({ status: 0, stderr: expect.stringContaining('message 3') });
  expect([home.read('Mail/inbox/1'), home.read('Mail/inbox/3/1')]).toEqual([inbox[4], 'kept']);
});
