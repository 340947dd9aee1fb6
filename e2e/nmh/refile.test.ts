import { expect, test } from 'vitest';
import { filingTree, message, onTerminal } from './filing-tree.fixture.ts';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const files = {
  'Mail/draft': message('draft'),
  letter: message('letter'),
  note: message('note'),
  shred: '#!/bin/sh\necho "in $PWD: $*"\nrm "$@"\n',
};

describeWithNmh('refile', () => {
  test.each([
    'refile +done',
    'refile 3 4 +done +new/nested',
    'refile all +empty',
    'refile 3 4 -link +done',
    'refile all -link +done',
    'refile -link -nolink 3 +done',
    'refile -preserve 3 4 5 +done',
    'refile -preserve -nopreserve 3 +done',
    'refile -retainsequences 3-10 +done +empty',
    'refile -retainsequences 120 +done',
    'refile -retain -noretain 3 +done',
    'refile -unlink 3 +done',
    'refile -unlink -nounlink 3 +done',
    'refile -src +done 4 +inbox',
    'refile -src done last @sub',
    'refile 3 +inbox',
    'refile -preserve 3 4 +inbox',
    'refile 3 +done +done +./Mail/done',
    'refile unseen:2 +./elsewhere',
    'refile -file letter -file note +done +empty',
    'refile -file letter -link -preserve +done',
    'refile -draft +done',
    'refile -rmmproc "$HOME/shred" 3 4 +done',
    'refile -rmmproc echo 3 4 +done',
    'refile -rmmproc "rm -v" -file letter +done',
    'refile -rmmproc "$HOME/shred" -normmproc 3 +done',
    'refile -rmmproc "$HOME/shred" -link 3 +done',
    onTerminal('refile 3 +new', 'y\\n'),
    onTerminal('refile 3 +new', 'n\\n'),
  ])('%s', (line) => {
    new Twins(filingTree({ files })).compare(line);
  });

  test.each([
    'refile 3',
    'refile 99 +new',
    'refile -src +empty +done',
    'refile -src +nowhere +done',
    'refile -src +done -src +inbox +empty',
    'refile -file letter 3 +done',
    'refile -src',
    'refile -n',
    'refile -r',
    'refile -bogus',
  ])('refuses %s', (line) => {
    expect(new Twins(filingTree({ files })).compare(line, { stderr: true }).status).toBe(1);
  });

  test.each([
    ['Previous-Sequence: last1 last2\n', 'refile 3 4 +done +empty'],
    ['Previous-Sequence: pseq\n', 'refile -link 3 4 +done +inbox'],
    ['Draft-Folder: done\n', 'refile -draft +empty; refile -draft +empty'],
    ['Previous-Sequence: not-a-name\n', 'refile 3 +empty'],
    ['Folder-Protect: 750\n', 'refile 3 +new/nested'],
    ['refile: -link -preserve\n', 'refile 3 +done && refile -nolink 4 +done'],
    ['rmmproc: echo removing\n', 'refile 3 +done && refile -normmproc 4 +done'],
    ['Sequence-Negation: !\n', 'refile !unseen +done'],
    ['mh-sequences:\n', 'mark -seq mine 3 4 && refile -retainsequences 3 +done'],
  ])('with %j: %s', (profile, line) => {
    new Twins(filingTree({ profile })).compare(line);
  });

  test('fails on a file that is not there', () => {
    expect(new Twins(filingTree()).compare('refile -file nothing +done').stderr).toMatch(/nothing.*No such file/);
  });

  test('links from a read-only folder, and keeps its sequences privately', () => {
    new Twins(filingTree({ modes: { 'Mail/inbox': 0o555 } })).compare('refile -link 3 +done');
  });
});

test('stops an rmmproc that calls refile, and loses nothing', () => {
  const home = new Home(filingTree({ profile: 'rmmproc: refile +empty\n' }));
  const { status, stderr } = home.run('ours', 'refile 3 +done');
  expect(status).toBe(1);
  expect(stderr).toContain('must add -normmproc');
  expect(home.read('Mail/inbox/3')).toBe(message('inbox 3'));
  expect(home.read('Mail/inbox/.mh_sequences')).toContain('work: 3 5');
});

test('lets an rmmproc call refile -normmproc', () => {
  const home = new Home(filingTree({ profile: 'rmmproc: refile -normmproc +empty\n' }));
  expect(home.run('ours', 'rmm 3').status).toBe(0);
  expect(home.read('Mail/empty/1')).toBe(message('inbox 3'));
  expect(home.snapshot()).not.toHaveProperty(['Mail/inbox/3']);
});

test.each(['Mail/inbox', 'Mail/empty'])('changes nothing when %s is read-only', (readOnly) => {
  const home = new Home(filingTree({ modes: { [readOnly]: 0o555 } }));
  const before = home.snapshot();
  const { status, stderr } = home.run('ours', 'refile -retainsequences 3 4 +done +empty');
  expect(stderr).toMatch(/^refile: unable to .*: Permission denied\n$/);
  expect(status).toBe(1);
  expect(home.snapshot()).toEqual(before);
});
