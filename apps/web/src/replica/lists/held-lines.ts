import { comparing, isByTime, type ListOrder, type Standing, standingOf } from '@mailhouse/core/sorting/list-order';
import type { Row } from '@mailhouse/core/sync/feed';
import { Rows } from '@mailhouse/core/sync/rows';
import { threadOf } from './threads.ts';

export interface Arrangement extends ListOrder {
  isGrouped: boolean;
}

/** Up to so many lines are spliced in. More are sorted in. */
const FEW = 50;

interface Group {
  numbers: Set<number>;
  line?: Standing;
}

/** The held rows of a folder in one order: a line for each message, or for the last of each conversation. */
export class HeldLines {
  /** Another array after any change of the order, and only then. */
  lines: readonly Standing[] = [];
  readonly compare: (a: Standing, b: Standing) => number;
  /** Orders the messages of a conversation, its last one first. */
  readonly memberOrder: ListOrder;
  readonly #groups = new Map<number, Group>();
  #rows = Rows.of();

  constructor(private readonly arrangement: Arrangement) {
    this.compare = comparing(arrangement);
    this.memberOrder = { sort: isByTime(arrangement.sort) ? arrangement.sort : 'number', isAscending: false };
  }

  /** Moves only the lines of the rows that have changed. */
  follow(rows: Rows): void {
    const [gone, come]: [Standing[], Standing[]] = [[], []];
    const touched = new Set<number>();
    for (const [before, after] of rows.changesSince(this.#rows)) {
      if (before && after && this.#standsAlike(before, after)) continue;
      const [left, joined] = [before && this.#threadOf(before), after && this.#threadOf(after)];
      if (before && left === undefined) gone.push(this.#standingOf(before));
      if (after && joined === undefined) come.push(this.#standingOf(after));
      if (before && left !== undefined) this.#groupOf(left, touched).numbers.delete(before.number);
      if (after && joined !== undefined) this.#groupOf(joined, touched).numbers.add(after.number);
    }
    this.#rows = rows;
    for (const thread of touched) {
      const group = this.#groupOf(thread, touched);
      if (group.line) gone.push(group.line);
      const last = this.#lastOf(group);
      group.line = last && this.#standingOf(last);
      if (group.line) come.push(group.line);
      else this.#groups.delete(thread);
    }
    if (gone.length + come.length > 0) this.lines = this.#moved(gone, come);
  }

  /** Where the line of a held row stands. */
  lineOf(row: Row): Standing {
    return this.#groups.get(this.#threadOf(row) ?? Number.NaN)?.line ?? this.#standingOf(row);
  }

  /** How many lines stand before one, which need not be among them. */
  countBefore(line: Standing, lines = this.lines): number {
    return countWhile(lines, (other) => this.compare(other, line) < 0);
  }

  #standingOf(row: Row): Standing {
    return standingOf(row, this.arrangement.sort);
  }

  #threadOf(row: Row): number | undefined {
    return this.arrangement.isGrouped ? threadOf(row) : undefined;
  }

  #standsAlike(one: Row, other: Row): boolean {
    return (
      one.key === other.key &&
      this.#threadOf(one) === this.#threadOf(other) &&
      this.#standingOf(one)[0] === this.#standingOf(other)[0]
    );
  }

  #groupOf(thread: number, touched: Set<number>): Group {
    const group = this.#groups.get(thread) ?? { numbers: new Set() };
    this.#groups.set(thread, group);
    touched.add(thread);
    return group;
  }

  #lastOf({ numbers }: Group): Row | undefined {
    const { sort } = this.memberOrder;
    const compare = comparing(this.memberOrder);
    let last: Row | undefined;
    for (const number of numbers) {
      const row = this.#rows.get(number);
      if (row && (!last || compare(standingOf(row, sort), standingOf(last, sort)) < 0)) last = row;
    }
    return last;
  }

  #moved(gone: Standing[], come: Standing[]): Standing[] {
    if (gone.length + come.length > FEW) {
      const isGone = new Set(gone.map(([, number]) => number));
      return this.lines
        .filter(([, number]) => !isGone.has(number))
        .concat(come)
        .sort(this.compare);
    }
    const lines = this.lines.slice();
    for (const line of gone) lines.splice(this.countBefore(line, lines), 1);
    for (const line of come) lines.splice(this.countBefore(line, lines), 0, line);
    return lines;
  }
}

/** How many items meet a test that holds up to some item, and for none after it. */
export function countWhile<T>(items: readonly T[], holds: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(items[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}
