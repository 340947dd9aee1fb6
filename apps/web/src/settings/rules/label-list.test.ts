import { spellLabel } from '@mailhouse/core/names/label-spelling';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readLabels, writeLabels } from './label-list.ts';

const state = { layout: { unseen: ['unseen'], negation: 'not' }, listings: new Map() };

test('a rule’s labels are parted by commas, and “flagged” is the flag', () => {
  const sequences = readLabels(' Follow up,notes, "Lee, Kim" ,, flagged', state, []);
  expect(sequences).toEqual(['FollowX20Xup', 'X0Xnotes', 'LeeX2cXX20XKim', 'flagged']);
  expect(readLabels('notes', state, ['notes'])).toEqual(['notes']);
});

test('any labels read back', () => {
  const label = fc.string({ unit: fc.constantFrom(...'",", aü1') }).filter((text) => text && text === text.trim());
  fc.assert(
    fc.property(fc.uniqueArray(label), (labels) => {
      const sequences = labels.map((each) => spellLabel(state.layout, each));
      expect(readLabels(writeLabels(sequences), state, [])).toEqual(sequences);
    }),
    { seed: 13, numRuns: 300 },
  );
});
