// Gives each line of a folder its index in the list, of which the device may hold only some.
import { indexFrom } from '@mailhouse/core/sequences/ranges';
import type { Standing } from '@mailhouse/core/sorting/list-order';
import { type Listing, positionOf } from '@mailhouse/core/sync/mail-state';
import { countWhile, type HeldLines } from './held-lines.ts';

/** Held lines, from `from` up to `to`, that follow each other in the list, starting at `index`. */
export interface Span {
  index: number;
  from: number;
  to: number;
}

export interface Placing {
  length: number;
  spans: readonly Span[];
  /** The number of the message that a line shows, if that is known. */
  numberAt(index: number): number | undefined;
  /** -1 if it is not known. */
  indexOf(line: Standing): number;
}

/** Part of an order, as the server gave it, in which every line is held. Without an end it reaches that of the list. */
export interface Run {
  first?: Standing | undefined;
  last?: Standing | undefined;
  offset: number;
}

/** The runs, in order, with one more. Those that it overlaps are joined to it. */
export function withRun(held: HeldLines, runs: readonly Run[], run: Run): Run[] {
  const precedes = ({ last }: Run, { first }: Run) => !!last && !!first && held.compare(last, first) < 0;
  const [before, after] = [runs.filter((each) => precedes(each, run)), runs.filter((each) => precedes(run, each))];
  let { first, last, offset } = run;
  for (const other of runs.slice(before.length, runs.length - after.length)) {
    if (first && (!other.first || held.compare(other.first, first) < 0)) {
      offset = other.first ? offset - held.countBefore(first) + held.countBefore(other.first) : 0;
      first = other.first;
    }
    if (last && (!other.last || held.compare(other.last, last) > 0)) last = other.last;
  }
  return [...before, { first, last, offset }, ...after];
}

export function byRuns(held: HeldLines, runs: readonly Run[], total: number): Placing {
  const { lines } = held;
  const spans: Span[] = [];
  // Mail has come and gone since the server counted. A gap of one line at least has the list ask what lies between.
  let free = 0;
  for (const { first, last, offset } of runs) {
    const from = first ? held.countBefore(first) : 0;
    const to = last ? countWhile(lines, (line) => held.compare(line, last) <= 0) : lines.length;
    const index = first ? Math.max(offset, free, 1) : 0;
    spans.push({ index, from, to });
    free = index + to - from + 1;
  }
  return {
    length: runs.at(-1)?.last ? Math.max(total, free) : free - 1,
    spans,
    numberAt(wanted) {
      const span = spans.find(({ index, from, to }) => index <= wanted && wanted < index + to - from);
      return span && lines[span.from + wanted - span.index]?.[1];
    },
    indexOf(line) {
      const at = held.countBefore(line, lines);
      const span = lines[at]?.[1] === line[1] && spans.find(({ from, to }) => from <= at && at < to);
      return span ? span.index + at - span.from : -1;
    },
  };
}

export const unknown = (length: number): Placing => ({
  length,
  spans: [],
  numberAt: () => undefined,
  indexOf: () => -1,
});

export const asHeld = (held: HeldLines) => byRuns(held, [{ offset: 0 }], 0);

/**
 * By number, which needs no server. A message whose row is not here has a line of its own, until it turns out to belong
 * to a conversation. So the work depends on the rows at hand, not on the size of the folder.
 */
export function byNumber(held: HeldLines, listing: Listing, isAscending: boolean): Placing {
  const { numbers, rows } = listing;
  const folded = rows
    .values()
    .filter((row) => held.lineOf(row)[1] !== row.number)
    .map(({ number }) => positionOf(listing, number))
    .sort((a, b) => a - b);
  const linesBeforeFolded = folded.map((position, at) => position - at);
  const length = numbers.length - folded.length;
  const turned = (index: number) => (isAscending ? length - 1 - index : index);
  return {
    length,
    spans: [],
    numberAt: (index) =>
      index >= 0 && index < length
        ? numbers[turned(index) + indexFrom(linesBeforeFolded, turned(index) + 1)]
        : undefined,
    indexOf([, number]) {
      const position = positionOf(listing, number);
      return position < 0 ? -1 : turned(position - indexFrom(folded, position));
    },
  };
}
