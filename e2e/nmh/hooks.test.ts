import { expect, test } from 'vitest';
import { filingTree, message } from './filing-tree.fixture.ts';
import { Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const profile = 'add-hook: echo added\ndel-hook: ls -d\nref-hook: echo moved\nmhstore-store-text: +done\n';
const files = {
  letter: message('letter'),
  'Mail/inbox/3': message('fourth', 9),
  'Mail/inbox/4': message('fifth', 20),
  'Mail/inbox/5': message('third', 5),
};

describeWithNmh('hooks', () => {
  test.each([
    'refile 3 4 +done',
    'refile 3 4 +done +empty',
    'refile -link 3 +done',
    'refile -file letter +done +empty',
    'refile -rmmproc "rm -v" 3 +done',
    'rmm 3 4 && rmm -rmmproc rm 5',
    'rmf +done',
    'folder -pack',
    'mark -seq cur -delete 10 && sortm',
    'mhstore 3',
  ])('%s', (line) => {
    expect(new Twins(filingTree({ profile, files })).compare(line).stdout).toContain('~/Mail/');
  });

  test('a failure is reported once, and stops nothing', () => {
    const twins = new Twins(filingTree({ profile: 'del-hook: false\nmsg-hook: the index is stale\n' }));
    expect(twins.compare('rmm 3 4', { stderr: true }).stderr).toBe('rmm: the index is stale\n');
  });
});

test('a hook that is not there is named', () => {
  const home = new Home(filingTree({ profile: 'ref-hook: absent\n' }));
  expect(home.run('ours', 'refile 3 4 +empty && ls Mail/empty')).toEqual({
    stdout: '1\n2\n',
    stderr: 'refile: external hook "absent": unable to exec absent: No such file or directory\n',
    status: 0,
  });
});

test('rmm spares a message that took the number while its hook ran', () => {
  const home = new Home(filingTree({ profile: 'del-hook: folder -pack -fast; :\n' }));
  expect(home.run('ours', 'rmm 3; ls Mail/inbox').stdout).toBe('inbox\n1\n2\n3\n4\n5\n6\nsub\n');
});
