import { formatFunctions } from '@mailhouse/core/format/compiler';
import { expect, test } from 'vitest';
import { completionsAt } from './completion.ts';
import { FUNCTIONS } from './vocabulary.ts';

test('every function that a browser may use has help', () => {
  expect([...Object.keys(FUNCTIONS), 'getenv'].sort()).toEqual([...formatFunctions.keys()].sort());
});

test.each([
  ['%4(decode(fri', false, ['(friendly{from})']],
  ['%<{sub', false, ['{subject}']],
  ['as text (fri', false, []],
  ['body:nocomponent,overflowt', true, ['overflowtext']],
  ['body:nocomponent,overflowt', false, []],
])('%s is completed', (before, isMhl, usages) => {
  expect(completionsAt(before, isMhl).map(({ usage }) => usage)).toEqual(usages);
});
