import { expect, test } from 'vitest';
import { filingTree } from './filing-tree.fixture.ts';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

describeWithNmh('rmm', () => {
  test.each([
    'rmm',
    'rmm 3 unseen',
    'rmm all',
    'rmm +done last',
    'rmm @sub 2',
    'rmm -unlink 3 10',
    'rmm -unlink -nounlink 3',
    'echo old > Mail/inbox/,3 && rmm 3',
    'rmm -rmmproc "echo a b" 3 4',
    'rmm -rmmproc "pwd; rm" 3',
    'rmm -rmmproc echo -normmproc 3',
    'mv .mh_profile mine; MH=mine rmm -rmmproc mhpath 3',
    'rmm && rmm',
    'rmm 3 99',
    'rmm +empty',
    'rmm +nowhere',
    'rmm +inbox +done',
    'rmm -rmmproc',
  ])('%s', (line) => {
    new Twins(filingTree()).compare(line, { stderr: true });
  });

  test.each([
    ['rmmproc: rm -v\n', 'rmm 3 4 && rmm -normmproc 5'],
    ['rmm: -unlink\n', 'rmm 3'],
    ['Previous-Sequence: pseq\n', 'mark -seq pseq 4 && rmm 3'],
  ])('with %j: %s', (profile, line) => {
    new Twins(filingTree({ profile })).compare(line);
  });
});

test('removes a message whose backup is a link to the same file', () => {
  const home = new Home(filingTree());
  expect(home.run('ours', 'ln Mail/inbox/3 Mail/inbox/,3 && rmm 3 && ls Mail/inbox | grep 3').stdout).toBe(',3\n');
});

test.each([
  ['rmm -rmmproc false 4', {}, 'rmm: the rmmproc "false" failed with exit status 1\n'],
  ['rmm -rmmproc absent 4', {}, 'rmm: unable to exec absent: No such file or directory\n'],
  ['rmm 4', { 'Mail/inbox': 0o555 }, 'rmm: unable to rename ~/Mail/inbox/4 to ~/Mail/inbox/,4: Permission denied\n'],
])('%s fails, and the message keeps its sequences', (line, modes, stderr) => {
  const home = new Home(filingTree({ modes }));
  const before = home.snapshot();
  expect(home.run('ours', line)).toEqual({ stdout: '', stderr, status: 1 });
  expect(home.snapshot()).toEqual(before);
});
