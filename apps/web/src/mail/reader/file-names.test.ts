import { expect, test } from 'vitest';
import { archiveNames } from './file-names.ts';

test('names stay inside the archive, and apart', () => {
  const given = ['a.tar.gz', 'A.tar.gz', '../../x', 'C:\\y', '..', '', 'gpj\u202e.exe'];
  expect(archiveNames(given)).toEqual(['a.tar.gz', 'A.tar (2).gz', '_.._x', 'C__y', 'part', 'part (2)', 'gpj.exe']);
});
