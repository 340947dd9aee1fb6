import { expect, test } from 'vitest';
import { folderFiles } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

describeWithNmh('mhpath', () => {
  const files = {
    ...folderFiles('inbox', { 3: 'a', 5: 'b', 6: 'c', '.mh_sequences': 'cur: 4\nodd: 3 5\n' }),
    ...folderFiles('empty', []),
  };

  test('prints the paths of messages, sorted', () => {
    expect(new Twins({ files }).compare('mhpath 6 3').stdout).toBe('~/Mail/inbox/3\n~/Mail/inbox/6\n');
  });

  test.each([
    'mhpath',
    'mhpath +',
    'mhpath +nowhere',
    'mhpath +nowhere 1',
    'mhpath +./here',
    'mhpath +/tmp/',
    'mhpath @sub/../other',
    'mhpath last new cur 1 odd',
    'mhpath 2001',
    'mhpath last-new',
    'mhpath +empty new',
    'mhpath +empty all',
    'mhpath +inbox +empty',
  ])('%s', (line) => {
    new Twins({ files }).compare(line, { stderr: true });
  });
});
