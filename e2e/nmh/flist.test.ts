import { test } from 'vitest';
import { filingTree } from './filing-tree.fixture.ts';
import { folderFiles } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

describeWithNmh('flist', () => {
  const files = {
    ...folderFiles('.hidden', []),
    ...folderFiles('2020', []),
    ...folderFiles('inbox-with-a-long-name', Array(100).fill('a')),
    ...folderFiles('Many', { ...Array(12).fill('a'), '.mh_sequences': 'unseen: 1-11\n' }),
  };

  test.each([
    'flist; flist -fast; flist -recurse',
    'flists; flists -noall',
    'flists -recurse -sequence work -sequence unseen',
    'flists -recurse -noshowzero',
    'flists -noshowzero -sequence work -sequence absent',
    'flists -recurse -fast -noshowzero',
    'flist +done empty @sub',
    'flist -all +inbox',
    'flist +nowhere',
    'flist -sequence cur',
    'mark -seq mine -nopublic 3 && flist -seq mine -seq work +inbox +done',
    'mark -seq mine -nopublic 3 && flist -noshowzero -seq mine -seq absent',
    'mkdir far && echo a > far/1 && mark +./far -seq cur -nopublic 1 && flists',
    'echo "Path: Mail" > .mh_profile && flist',
  ])('%s', (line) => {
    new Twins(filingTree({ files })).compare(line, { stderr: true });
  });

  test.each(['done inbox', 'empty * M*', '*sub inbox/* * inbox', 'in* * i*'])('with Flist-Order: %s', (order) => {
    new Twins(filingTree({ files, profile: `Flist-Order: ${order}\n` })).compare('flists -recurse; flists -alpha');
  });
});
