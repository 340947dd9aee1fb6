import { applyChanges } from '@mailhouse/core/sync/mail-state';
import { applyOperation } from '@mailhouse/core/sync/reducer';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rowOf, stateOf } from '../../../../../packages/core/src/sync/state.fixture.ts';
import { Observable } from '../../platform/state/observable.ts';
import { FolderView } from './folder-view.ts';
import { Threads } from './threads.ts';

function viewOf(state, arrangement) {
  const snapshot = new Observable({ mail: state, waiting: 0 });
  const view = new FolderView('inbox', arrangement, {
    replica: { snapshot },
    conversations: { threads: new Threads() },
  });
  return { view, show: (mail) => snapshot.set({ mail, waiting: 0 }) };
}

const numbersOf = ({ length, at }) => Array.from({ length }, (_, index) => at(index).rows.map(({ number }) => number));

test('a partly held folder, by number, has a line for each conversation and for each absent row', () => {
  // For each message, its conversation, or null if its row is not here.
  const folders = fc.array(fc.option(fc.nat(5)), { minLength: 1, maxLength: 30 });
  fc.assert(
    fc.property(folders, fc.boolean(), (threads, isAscending) => {
      const numbers = threads.map((_, at) => 3 * (threads.length - at));
      const rows = threads.flatMap((thread, at) =>
        thread === null ? [] : rowOf('inbox', numbers[at], `k${at}`, { thread }),
      );
      const listing = { folder: 'inbox', numbers: numbers.join(' ') };
      const state = applyChanges(stateOf([], ['inbox']), { folders: [], stale: [], vacated: [], listing, rows });
      const list = viewOf(state, { sort: 'number', isAscending, isGrouped: true }).view.get().items;

      const heads = threads.map((thread, at) => numbers[thread === null ? at : threads.indexOf(thread)]);
      const lines = isAscending ? [...new Set(heads)].reverse() : [...new Set(heads)];
      expect(Array.from({ length: list.length }, (_, index) => list.placeAt(index).number)).toEqual(lines);
      expect(numbers.map((number) => lines[list.indexOf({ folder: 'inbox', number })])).toEqual(heads);
    }),
    { seed: 7, numRuns: 300 },
  );
});

test('a list that follows changes is as one sorted anew, and a flag makes no new list', () => {
  const number = fc.integer({ min: 1, max: 90 });
  const row = fc.record({
    number,
    thread: fc.option(fc.nat(12), { nil: undefined }),
    received: fc.nat(9),
    size: fc.nat(4),
  });
  const rounds = fc.array(fc.tuple(fc.array(row, { maxLength: 70, size: 'max' }), fc.array(number)), { maxLength: 6 });
  const arrangements = fc.record({
    sort: fc.constantFrom('number', 'received', 'size'),
    isAscending: fc.boolean(),
    isGrouped: fc.boolean(),
  });
  fc.assert(
    fc.property(rounds, arrangements, (rounds, arrangement) => {
      const { sort, isAscending, isGrouped } = arrangement;
      let state = stateOf([], ['inbox']);
      const { view, show } = viewOf(state, arrangement);
      let keys = 0;
      for (const [put, gone] of rounds) {
        const rows = put.map((each) => rowOf('inbox', each.number, `k${keys++}`, each));
        const vacated = gone.map((number) => ({ folder: 'inbox', number }));
        state = applyChanges(state, { folders: [], stale: [], vacated, rows });
        show(state);

        const lastFirst = state.listings
          .get('inbox')
          .rows.values()
          .sort((a, b) => (sort === 'received' && b.received - a.received) || b.number - a.number);
        const groups = new Map();
        for (const each of lastFirst) {
          const name = (isGrouped ? each.thread : undefined) ?? each.key;
          groups.set(name, [...(groups.get(name) ?? []), each]);
        }
        const lines = [...groups.values()].sort(
          ([a], [b]) => (a[sort] - b[sort]) * (isAscending ? 1 : -1) || b.number - a.number,
        );
        const { items } = view.get();
        expect(numbersOf(items)).toEqual(lines.map((line) => line.map(({ number }) => number)));

        if (lines.length === 0) continue;
        state = applyOperation(state, { type: 'mark', messages: [lines[0][0]], add: ['flagged'], remove: [] });
        show(state);
        expect(view.get().items).toBe(items);
        expect(items.at(0).row.sequences).toEqual(['flagged']);
      }
    }),
    { seed: 11, numRuns: 150 },
  );
});
