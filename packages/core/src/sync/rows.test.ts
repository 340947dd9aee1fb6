import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Rows } from './rows.ts';

test('rows agree with a plain map after any changes, and older versions stay as they were', () => {
  const number = fc.integer({ min: 1, max: 200 });
  const row = fc.record({ number, key: fc.constantFrom('a', 'b', 'c', 'd', 'e') });
  const change = fc.tuple(fc.array(row), fc.array(number), fc.boolean());
  const byNumber = (rows) => [...rows].sort((a, b) => a.number - b.number);
  fc.assert(
    fc.property(fc.array(change), (changes) => {
      const versions = [{ rows: Rows.of(), map: new Map() }];
      for (const [put, vacated, looksUp] of changes) {
        const last = versions.at(-1);
        if (looksUp) last.rows.withKey('a');
        const map = new Map([...last.map].filter(([number]) => !vacated.includes(number)));
        for (const row of put) map.set(row.number, row);
        versions.push({ rows: last.rows.with(put, vacated), map });
      }
      const middle = versions[versions.length >> 1];
      for (const { rows, map } of versions) {
        expect([rows.size, byNumber(rows.values())]).toEqual([map.size, byNumber(map.values())]);
        for (const key of 'abcde') {
          const holders = [...map.values()].filter((row) => row.key === key);
          expect(holders.length > 0 ? holders : [undefined]).toContain(rows.withKey(key));
        }
        const mended = new Set(middle.map.values());
        for (const [before, after] of rows.changesSince(middle.rows)) {
          mended.delete(before);
          if (after) mended.add(after);
        }
        expect(byNumber(mended)).toEqual(byNumber(map.values()));
      }
    }),
    { seed: 3, numRuns: 100 },
  );
});
