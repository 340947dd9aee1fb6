import { expect, test } from 'vitest';
import { filingTree, message } from './filing-tree.fixture.ts';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

describeWithNmh('new, fnext, fprev and unseen', () => {
  const files = {
    ...folderFiles('lists', { 7: message('list'), '.mh_sequences': 'unseen: 5-7 99\n' }),
    'Mail/order': 'lists\ndone\nabsent\ninbox\n',
  };

  test.each([
    'new; new work unseen; new absent',
    'new -folders order; fnext -f ./Mail/order',
    'new -folders absent',
    'fnext; fnext; fnext',
    'fprev; fprev',
    'folder +empty; fnext; folder +empty; fprev',
    'fnext absent; fprev absent',
    'folder +empty; fnext -folders order; folder +empty; fprev -folders order',
    'new -mode fnext work; new -mode other',
    'unseen',
    'unseen absent',
    'echo "Path: Mail" > .mh_profile; new',
  ])('%s', (line) => {
    new Twins(filingTree({ files })).compare(line, { stderr: true });
  });
});

test('unseen scans a folder that has only some of the sequences', () => {
  const { stdout } = new Home(filingTree({ profile: 'scan: -format %{subject}\n' })).run('ours', 'unseen work unseen');
  expect(stdout).toMatch(/^\n1 work unseen messages in done\ndone 4\n/);
});
