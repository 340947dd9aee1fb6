import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { makeTree } from '../../../store/src/tree.fixture.ts';
import { followMessages } from './follow-messages.ts';

const filler = 'Nothing to report in this line of the log.\n'.repeat(200);
const report = (list: string, word: string) => `List-Id: ${list}\nSubject: Report\n\n${filler}${word}\n${filler}`;

test('a copy stands in for a message that is gone, but not another with its digest', () => {
  const { tree, path } = makeTree({
    'a/1': report('red', 'one'),
    'a/2': report('red', 'two'),
    'a/3': report('tan', 'one'),
  });
  const find = followMessages(tree, path('a'), [1]);
  writeFileSync(path('copy'), `Replied: today\n${report('red', 'one')}`);
  rmSync(path('a/1'));
  expect(find()).toEqual([undefined]);
  renameSync(path('copy'), path('a/4'));
  expect(find()).toEqual([4]);
});
