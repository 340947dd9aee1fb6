import type { Key } from '../message/key.ts';
import type { Row } from './feed.ts';

/** Message numbers to a page: few enough to copy and store for one mark, enough to read a folder fast. */
const PAGE = 64;
const BUCKETS = 1024;

/** By a number's place in it, with holes. */
type Page = readonly (Row | undefined)[];
type Buckets = readonly (readonly Row[] | undefined)[];

/** The row that a number had, and the one that it has. */
export type RowChange = [before: Row | undefined, after: Row | undefined];

export const pageOf = (number: number) => Math.floor(number / PAGE);

/** Twins differ only in the end of their keys. */
function bucketOf(key: string): number {
  let hash = 0;
  for (let at = Math.max(0, key.length - 4); at < key.length; at++) hash = hash * 31 + key.charCodeAt(at);
  return hash % BUCKETS;
}

/**
 * The rows that a client holds of one folder, by number and by key. Never changed in place: a new version shares all
 * but the pages that changed, so making it, and comparing it with an older one, cost little in a folder of any size.
 */
export class Rows {
  /** Made when a key is first looked up. */
  #buckets: Buckets | undefined;

  private constructor(
    private readonly pages: ReadonlyMap<number, Page>,
    readonly size: number,
    /** Shared by all versions that came from one `of`. Within it, a row leaves only when its message does. */
    readonly lineage: object,
  ) {}

  static of(rows: readonly Row[] = []): Rows {
    return new Rows(new Map(), 0, {}).with(rows, []);
  }

  get(number: number): Row | undefined {
    return this.pages.get(pageOf(number))?.[number % PAGE];
  }

  has(number: number): boolean {
    return this.get(number) !== undefined;
  }

  /** Halfway through another program's renumbering two rows may have one key, and then this gives the later. */
  withKey(key: Key): Row | undefined {
    this.#buckets ??= changedBuckets([], [], this.values());
    return this.#buckets[bucketOf(key)]?.findLast((row) => row.key === key);
  }

  /** In no order. */
  values(): Row[] {
    const rows: Row[] = [];
    for (const page of this.pages.values()) for (const row of page) if (row) rows.push(row);
    return rows;
  }

  with(put: readonly Row[], vacated: readonly number[]): Rows {
    const copies = new Map<number, (Row | undefined)[]>();
    const gone: Row[] = [];
    const place = (number: number, row: Row | undefined) => {
      const index = pageOf(number);
      const page = copies.get(index) ?? [...(this.pages.get(index) ?? [])];
      copies.set(index, page);
      const old = page[number % PAGE];
      if (old) gone.push(old);
      page[number % PAGE] = row;
    };
    for (const number of vacated) place(number, undefined);
    for (const row of put) place(row.number, row);

    const pages = new Map(this.pages);
    for (const [index, page] of copies) {
      if (page.some(Boolean)) pages.set(index, page);
      else pages.delete(index);
    }
    const next = new Rows(pages, this.size + put.length - gone.length, this.lineage);
    const standing = () => put.filter((row) => next.get(row.number) === row);
    next.#buckets = this.#buckets && changedBuckets(this.#buckets, gone, standing());
    return next;
  }

  /** The numbers of the pages that differ from those of `older`. */
  pagesChangedSince(older: Rows): number[] {
    const changed: number[] = [];
    if (older === this) return changed;
    for (const [index, page] of this.pages) if (older.pages.get(index) !== page) changed.push(index);
    for (const index of older.pages.keys()) if (!this.pages.has(index)) changed.push(index);
    return changed;
  }

  page(index: number): Row[] {
    return this.pages.get(index)?.filter((row) => row !== undefined) ?? [];
  }

  changesSince(older: Rows): RowChange[] {
    const changes: RowChange[] = [];
    for (const index of this.pagesChangedSince(older)) {
      const [before, after] = [older.pages.get(index), this.pages.get(index)];
      for (let at = 0; at < PAGE; at++) if (before?.[at] !== after?.[at]) changes.push([before?.[at], after?.[at]]);
    }
    return changes;
  }
}

function changedBuckets(buckets: Buckets, gone: readonly Row[], put: readonly Row[]): Buckets {
  const isGone = new Set(gone);
  const copies: Row[][] = [];
  const copyFor = ({ key }: Row) => {
    const index = bucketOf(key);
    copies[index] ??= buckets[index]?.filter((row) => !isGone.has(row)) ?? [];
    return copies[index];
  };
  for (const row of gone) copyFor(row);
  for (const row of put) copyFor(row).push(row);
  return Object.assign([...buckets], copies);
}
