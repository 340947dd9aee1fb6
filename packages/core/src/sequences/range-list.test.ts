import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RangeList } from './range-list.ts';
import { formatRanges, parseRanges } from './ranges.ts';

test('any text reads as it does for the commands', () => {
  const word = fc.stringMatching(/^(?:\d{1,2}(?:-\d{1,2})?|[-x\t1]{0,3})$/);
  const property = fc.property(fc.array(word, { maxLength: 5 }), (words) => {
    expect(RangeList.parse(words.join(' ')).text).toBe(formatRanges(parseRanges(words.join(' '))));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(RangeList.parse('1-2 3 5').text).toBe('1-3 5');
});

test('a huge range is not spelled out', () => {
  const list = RangeList.parse('5-99999999999999999999999');
  expect(list.toggled([7]).between(1, 9).text).toBe('5-6 8-9');
  expect(list.highest).toBe(Number.MAX_SAFE_INTEGER - 1);
});

test.each([12, 1200])('a list of numbers up to %i behaves as a set does', (max) => {
  const number = fc.noBias(fc.integer({ min: 1, max }));
  const members = fc.array(number, { maxLength: max, size: 'max' });
  const property = fc.property(
    members,
    fc.uniqueArray(number, { maxLength: 4 }),
    number,
    number,
    (all, flips, a, b) => {
      const [list, set] = [RangeList.of(all), new Set(all)];
      expect(flips.map((each) => list.has(each))).toEqual(flips.map((each) => set.has(each)));
      expect(list.highest).toBe(all.length > 0 ? Math.max(...all) : undefined);
      expect(list.between(a, a + b).text).toBe(formatRanges(all.filter((each) => each >= a && each <= a + b)));
      for (const each of flips) if (!set.delete(each)) set.add(each);
      const changed = list.toggled(flips);
      expect(changed.text).toBe(formatRanges(set));
      expect(changed.differenceFrom(list).text).toBe(formatRanges(flips));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
