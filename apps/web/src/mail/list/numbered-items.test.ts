import fc from 'fast-check';
import { expect, test } from 'vitest';
import { conversationItems } from '../conversations/folder-conversations.ts';
import { numberedItems } from './numbered-items.ts';

test('a partly fetched folder has a line for each conversation and for each absent row', () => {
  // For each message, its conversation, or null if its row is not here.
  const folders = fc.array(fc.option(fc.nat(5)), { minLength: 1, maxLength: 30 });
  fc.assert(
    fc.property(folders, fc.boolean(), (threads, isAscending) => {
      const numbers = threads.map((_, at) => 3 * (threads.length - at));
      const rows = threads.flatMap((thread, at) =>
        thread === null ? [] : [{ key: `k${at}`, folder: 'inbox', number: numbers[at], ancestorIds: [thread] }],
      );
      const listing = { numbers, rows: new Map(rows.map((row) => [row.number, row])) };
      const items = conversationItems(listing, undefined, 'number');
      const list = numberedItems({ folder: 'inbox', listing, items, isAscending, show() {} });

      const heads = threads.map((thread, at) => numbers[thread === null ? at : threads.indexOf(thread)]);
      const lines = isAscending ? [...new Set(heads)].reverse() : [...new Set(heads)];
      expect(Array.from({ length: list.length }, (_, index) => list.placeAt(index).number)).toEqual(lines);
      expect(numbers.map((number) => lines[list.indexOf({ folder: 'inbox', number })])).toEqual(heads);
    }),
    { seed: 7, numRuns: 300 },
  );
});
