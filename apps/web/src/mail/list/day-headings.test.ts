import { expect, test } from 'vitest';
import { dayHeadings } from './day-headings.ts';
import { ListGeometry } from './list-geometry.ts';

const today = new Date(2025, 2, 12);
const at = (month, day, hour = 12) => new Date(2025, month, day, hour).getTime() / 1000;
const newestFirst = [at(2, 13), at(2, 12, 0), at(2, 11, 23), at(2, 6, 0), at(2, 5, 23), at(2, 1), at(1, 28), at(1, 1)];
const headingsOf = (times, spans = [[0, times.length]]) => dayHeadings({ spans, at: (index) => times[index] }, today);
const shown = (headings) => headings.map(({ index, span }) => `${index} ${span}`);

test('the last seven days have a heading each, and earlier mail one for each month', () => {
  expect(shown(headingsOf(newestFirst))).toEqual(['0 today', '2 yesterday', '3 weekday', '4 month', '6 month']);
  expect(shown(headingsOf(newestFirst.toReversed()))).toEqual([
    '0 month',
    '2 month',
    '4 weekday',
    '5 yesterday',
    '6 today',
  ]);
});

test('a stretch below lines that are not known starts without a heading', () => {
  expect(
    shown(
      headingsOf(newestFirst, [
        [0, 1],
        [5, 8],
      ]),
    ),
  ).toEqual(['0 today', '6 month']);
});

test('every pixel of a list belongs to the line that it is in, or heads', () => {
  const geometry = new ListGeometry(newestFirst.length, 72, headingsOf(newestFirst));
  const owners = newestFirst.flatMap((_, line) => Array(geometry.topOf(line) + 72 - geometry.startOf(line)).fill(line));
  expect(Array.from({ length: geometry.height }, (_, top) => geometry.lineAt(top))).toEqual(owners);
});
