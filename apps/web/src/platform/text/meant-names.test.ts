import { expect, test } from 'vitest';
import { stateOf } from '../../../../../packages/core/src/sync/state.fixture.ts';
import { destinationMeant } from './meant-names.ts';

test("a subfolder's own name means it, unless another has that name too", () => {
  const state = stateOf([], ['inbox/Clients', 'a/old', 'b/old', 'a/home', 'home']);
  const typed = ['clients', '/Clients', 'old', 'home', 'ents'];
  expect(typed.map((text) => destinationMeant(state, text))).toEqual([
    'inbox/Clients',
    'Clients',
    'old',
    'home',
    'ents',
  ]);
});
