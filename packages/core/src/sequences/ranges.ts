import { MailhouseError } from '../errors.ts';

/** A damaged range such as 1-99999999999 would otherwise exhaust memory. */
const MOST_NUMBERS = 10_000_000;

/** `1 2 3 7` becomes "1-3 7". The numbers may come in any order. */
export function formatRanges(numbers: Iterable<number>): string {
  // The engine's sort takes one pass over numbers that are in order, either way, as a folder's are.
  const sorted = [...numbers].sort((a, b) => a - b);
  const ranges: string[] = [];
  let low = sorted[0];
  sorted.forEach((number, index) => {
    const next = sorted[index + 1];
    if (next === number || next === number + 1) return;
    ranges.push(low === number ? `${number}` : `${low}-${number}`);
    low = next;
  });
  return ranges.join(' ');
}

/**
 * The numbers of "1-3 7", ascending. Words that are no range are passed over, as nmh does.
 * With `among` (ascending), only the numbers that are also in it.
 */
export function parseRanges(text: string, among?: readonly number[]): number[] {
  const numbers: number[] = [];
  let reached = 0;
  for (const [first, high] of spansOf(text).sort((a, b) => a[0] - b[0])) {
    const low = Math.max(first, reached + 1);
    if (low > high) continue;
    reached = high;
    if (among) {
      for (const number of among.slice(indexFrom(among, low), indexFrom(among, high + 1))) numbers.push(number);
    } else if (numbers.length + high - low >= MOST_NUMBERS) {
      throw new MailhouseError('limit', `the range ${first}-${high} goes past the limit of ${MOST_NUMBERS} messages`);
    } else {
      for (let number = low; number <= high; number++) numbers.push(number);
    }
  }
  return numbers;
}

/** The low and high end of each range in `text`. */
export function spansOf(text: string): [number, number][] {
  const bounded = (digits: string | undefined) => Math.min(Number(digits), Number.MAX_SAFE_INTEGER - 1);
  return Array.from(text.matchAll(/(?<!\S)(\d+)(?:-(\d+))?(?!\S)/g), ([, low, high]) => [
    bounded(low),
    bounded(high ?? low),
  ]);
}

/** The index of the first of the ascending `numbers` that is at least `least`. */
export function indexFrom(numbers: readonly number[], least: number): number {
  let low = 0;
  let high = numbers.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((numbers[middle] ?? least) < least) low = middle + 1;
    else high = middle;
  }
  return low;
}
