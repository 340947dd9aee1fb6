import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inReadingOrder } from './grouping.ts';

const id = fc.nat(30);
const messages = fc.array(
  fc.record({ ownId: id, ancestorIds: fc.array(id, { maxLength: 2 }), date: fc.nat(9) }, { requiredKeys: ['date'] }),
  { maxLength: 25, size: 'max' },
);

test('the reading order has every message once, whatever loops there are', () => {
  fc.assert(
    fc.property(messages, (all) => {
      expect(
        inReadingOrder(all)
          .map((message) => all.indexOf(message))
          .sort((a, b) => a - b),
      ).toEqual([...all.keys()]);
    }),
    { seed: 7, numRuns: 300 },
  );
});

test('in a long chain written by clocks that run backwards, each answer follows its parent', () => {
  const chain = Array.from({ length: 50_000 }, (_, at) => ({ ownId: at + 1, ancestorIds: [at], date: -at }));
  expect(inReadingOrder(chain).every((message, at) => message === chain[at])).toBe(true);
});
