import { expect, test } from 'vitest';
import { isSequenceName } from './sequence-name.ts';

test('a name is a letter, then letters and digits, and is not reserved', () => {
  const names = ['work', 'Q3', 'All', 'all', 'cur', 'new', '3q', 'to-do', 'é', '', 'a\n'];
  expect(names.filter(isSequenceName)).toEqual(['work', 'Q3', 'All']);
});
