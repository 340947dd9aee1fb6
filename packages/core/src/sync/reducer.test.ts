import { expect, test } from 'vitest';
import { applyOperation } from './reducer.ts';
import { rowOf, stateOf } from './state.fixture.ts';

const state = stateOf(
  [
    rowOf('inbox', 2, 'a', { sequences: ['unseen'] }),
    rowOf('inbox', 7, 'b'),
    rowOf('work', 4, 'c'),
    rowOf('work/old', 1, 'd'),
  ],
  ['workshop'],
);
const inInbox = (...keys) => keys.map((key) => ({ key, folder: 'inbox' }));

/** Each folder as "total/unseen", then its rows. */
const shown = ({ folders, listings }) =>
  Object.fromEntries(
    [...folders].map(([name, { total, unseen }]) => {
      const { numbers, rows } = listings.get(name);
      for (const number of numbers) expect(rows.get(number)).toMatchObject({ folder: name, number });
      expect(rows.size).toBe(numbers.length);
      return [name, [`${total}/${unseen}`, ...numbers.map((number) => number + rows.get(number).key)].join(' ')];
    }),
  );

test.each([
  [{ type: 'mark', messages: inInbox('b'), add: ['unseen'], remove: [] }, { inbox: '2/2 7b 2a' }],
  [{ type: 'mark', messages: inInbox('a', 'b'), add: [], remove: ['unseen'] }, { inbox: '2/0 7b 2a' }],
  [{ type: 'remove', messages: inInbox('a', 'c') }, { inbox: '1/0 7b' }],
  [
    { type: 'refile', messages: inInbox('b', 'a'), to: 'work' },
    { inbox: '0/0', work: '3/1 6b 5a 4c' },
  ],
  [
    { type: 'refile', messages: inInbox('a'), to: 'x/y' },
    { inbox: '1/0 7b', x: '0/0', 'x/y': '1/1 1a' },
  ],
  [{ type: 'refile', messages: inInbox('a'), to: 'x', link: true }, { x: '0/0' }],
  [{ type: 'make-folder', folder: 'work' }, {}],
  [{ type: 'pack-folder', folder: 'inbox' }, { inbox: '2/1 2b 1a' }],
  [{ type: 'remove-folder', folder: 'workshop' }, { workshop: undefined }],
  [{ type: 'remove-folder', folder: 'work' }, {}],
  [
    { type: 'rename-folder', folder: 'work', to: 'job' },
    { work: undefined, 'work/old': undefined, job: '1/0 4c', 'job/old': '1/0 1d' },
  ],
  [{ type: 'rename-folder', folder: 'work', to: 'workshop' }, {}],
  [{ type: 'rename-folder', folder: 'work', to: 'work/new' }, {}],
])('%j changes %j, and applied again nothing', (operation, change) => {
  const before = shown(state);
  const once = applyOperation(state, operation);
  expect(shown(once)).toEqual({ ...before, ...change });
  expect(shown(applyOperation(once, operation))).toEqual(shown(once));
  expect(shown(state)).toEqual(before);
});
