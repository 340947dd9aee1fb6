import { expect, test } from 'vitest';
import { filingTree, onTerminal } from './filing-tree.fixture.ts';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

describeWithNmh('folder', () => {
  const files = {
    ...folderFiles('.hidden', []),
    ...folderFiles('inbox-old', { 1000: 'a', 12345: 'b', '.mh_sequences': 'cur: 7\n' }),
    ...folderFiles('Büro mail', { 1: 'a', ',2': 'b' }),
    ...folderFiles('years/2020', ['a']),
    ...folderFiles('notes', { readme: 'a' }),
  };

  test.each([
    'folder; folder +done; folder +empty -header; folder +notes',
    'folder +done 4; folder prev',
    'folder 99; folder 3-5; folder 3 4',
    'folder -fast 5; folder -fast +done -header',
    'folder -noprint +done 4',
    'folder -recurse; folder -recurse -fast',
    'folder -total; folder -total -header +done; folder -total -fast',
    'folder +new/nested; folder -create +other; folder -nocreate +third',
    'folders',
    'folders -recurse',
    'folders -recurse -fast',
    'folders -noheader -nototal; folders -noall; folder -all -fast -total',
    'folders +inbox 4; folders 5',
    'folders +nowhere',
    'rm Mail/context; folders; folder',
    'rm Mail/context; folders +inbox; folder -fast',
    'folder -pack -verbose',
    'folder -pack 12 -noverbose',
    'folder -pack -nopack',
    'rm -r Mail/years; folders -pack -recurse -fast',
    'folder +inbox/sub 2',
    'folder +inbox-old -pack -noprint',
    'mark -seq mine -nopublic 12 && folder -pack',
    'folder -push +done; folder -push +empty; folder -push; folder -list',
    'folder -push +done -nolist; folder -pop -print; folder -pop',
    'folder -nolist -push +done; folder -list -print; folder -list +empty',
    'folder -push; folder -pop +done; folder -push +nowhere',
    'mkdir far && echo a > far/1 && mark +./far -seq cur -nopublic 1 && folders',
    'MHCONTEXT=other folder +done; folder',
    onTerminal('folder +new', 'yes\\n'),
    onTerminal('folder +new', 'n\\n'),
  ])('%s', (line) => {
    new Twins(filingTree({ files })).compare(line);
  });

  test.each([
    ['Previous-Sequence: pseq\n', 'folder 12'],
    ['Folder-Protect: 0751\n', 'folder +new'],
    ['Inbox: done\ncontext: elsewhere\n', 'folder; folder +empty'],
    ['mh-sequences: .seq\n', 'folder 3'],
    ['folders: -fast\nfolder: -header\n', 'folders; folder'],
  ])('with %j: %s', (profile, line) => {
    new Twins(filingTree({ profile })).compare(line);
  });

  test('with folders that cannot be written or read', () => {
    const twins = new Twins(filingTree({ modes: { 'Mail/inbox': 0o555, 'Mail/empty': 0o300 } }));
    twins.compare('folder 5; folders', { stderr: true });
    expect(twins.compare('folder -pack').stderr).toContain('Permission denied');
  });
});

test('-json gives one object a folder', () => {
  const { stdout } = new Home(filingTree()).run('ours', 'folders -json');
  expect(JSON.parse(stdout)).toEqual([
    { name: 'done', current: false, messages: 2, first: 1, last: 4, cur: 1, others: false },
    { name: 'empty', current: false, messages: 0, first: null, last: null, cur: null, others: false },
    { name: 'inbox', current: true, messages: 6, first: 3, last: 120, cur: 10, others: true },
  ]);
});

test('lists a folder that links back to its parent once', () => {
  const { stdout } = new Home(filingTree()).run('ours', 'ln -s .. Mail/done/up && folders -recurse -fast');
  expect(stdout).toBe('done\nempty\ninbox\ninbox/sub\ninbox/sub/deep\n');
});

test('-pack leaves a subfolder with a number for a name as it is', () => {
  const home = new Home({ files: folderFiles('years', { '2/1': 'in a subfolder', 5: 'a', 7: 'b' }) });
  expect(home.run('ours', 'folder -pack -verbose -noprint +years').stdout).toBe(
    'message 5 becomes 1\nmessage 7 becomes 3\n',
  );
  expect(home.read('Mail/years/2/1')).toBe('in a subfolder');
});
