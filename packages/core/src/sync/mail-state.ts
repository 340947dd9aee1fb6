import type { Key } from '../message/key.ts';
import { parseRanges } from '../sequences/ranges.ts';
import type { Changes, Folder, Layout, Row } from './feed.ts';

export interface Listing {
  /** Every message number of the folder, highest first. */
  numbers: readonly number[];
  /** The rows that have been fetched. */
  rows: ReadonlyMap<number, Row>;
}

/** What a client knows of a mailbox. Never changed in place. */
export interface MailState {
  cursor: string;
  layout: Layout;
  folders: ReadonlyMap<string, Folder>;
  listings: ReadonlyMap<string, Listing>;
}

/** Puts rows into a listing, and takes numbers out of it. */
export function changeListing(listing: Listing, put: readonly Row[], vacated: readonly number[]): Listing {
  if (put.length === 0 && vacated.length === 0) return listing;
  const rows = new Map(listing.rows);
  for (const number of vacated) rows.delete(number);
  for (const row of put) rows.set(row.number, row);

  let { numbers } = listing;
  const added = new Set(put.map((row) => row.number).filter((number) => positionOf(listing, number) < 0));
  const gone = new Set(vacated);
  if (gone.size > 0) numbers = numbers.filter((number) => !gone.has(number));
  if (added.size > 0) numbers = [...added, ...numbers].sort((a, b) => b - a);
  return { numbers, rows };
}

/** The index of a message number in a listing, or -1. */
export function positionOf({ numbers }: Listing, number: number): number {
  let low = 0;
  let high = numbers.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((numbers[middle] ?? 0) > number) low = middle + 1;
    else high = middle;
  }
  return numbers[low] === number ? low : -1;
}

/** The confirmed state after one answer of the change feed. */
export function applyChanges(state: MailState | undefined, changes: Changes): MailState {
  const layout = changes.layout ?? state?.layout;
  if (!layout) throw new Error('the first changes must carry the layout');

  const folders = new Map(changes.layout ? [] : state?.folders);
  for (const folder of changes.folders) folders.set(folder.name, folder);

  const listings = new Map(state?.listings);
  for (const name of changes.stale) listings.delete(name);
  if (changes.layout) for (const name of listings.keys()) if (!folders.has(name)) listings.delete(name);
  if (changes.listing) {
    listings.set(changes.listing.folder, { numbers: parseRanges(changes.listing.numbers).reverse(), rows: new Map() });
  }
  for (const [name, listing] of listings) {
    const put = changes.rows.filter((row) => row.folder === name);
    const vacated = changes.vacated.filter((slot) => slot.folder === name).map((slot) => slot.number);
    listings.set(name, changeListing(listing, put, vacated));
  }
  return { cursor: changes.cursor, layout, folders, listings };
}

export function findRow(state: MailState, folder: string, key: Key): Row | undefined {
  for (const row of state.listings.get(folder)?.rows.values() ?? []) {
    if (row.key === key) return row;
  }
  return undefined;
}

export function isUnseen(layout: Layout, row: Row): boolean {
  return row.sequences.includes(layout.unseen[0]);
}
