import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatRanges, parseRanges } from './ranges.ts';

test('runs become ranges', () => {
  expect(formatRanges([7, 2, 1, 3, 10, 11, 2])).toBe('1-3 7 10-11');
  expect(formatRanges([])).toBe('');
});

test('overlaps, disorder and words that are no range are put up with', () => {
  expect(parseRanges('8 2-4\t3-5 x 9- 7-6 0 1e3')).toEqual([2, 3, 4, 5, 8]);
});

test('a huge range is cut to the messages that exist, or else refused', () => {
  expect(parseRanges('5-99999999999999999999999', [4, 5, 90])).toEqual([5, 90]);
  expect(() => parseRanges('1-99999999999')).toThrow(/limit of 10000000/);
});

test('formatting and parsing undo each other', () => {
  const property = fc.property(fc.uniqueArray(fc.integer({ min: 1, max: 40 })), (numbers) => {
    expect(parseRanges(formatRanges(numbers))).toEqual(numbers.toSorted((a, b) => a - b));
  });
  fc.assert(property, { seed: 1 });
});
