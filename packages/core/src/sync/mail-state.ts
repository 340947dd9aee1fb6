import type { Key } from '../message/key.ts';
import { parseRanges } from '../sequences/ranges.ts';
import type { Changes, Folder, Layout, Row } from './feed.ts';
import { Rows } from './rows.ts';

export interface Listing {
  /** Every message number of the folder, highest first. */
  numbers: readonly number[];
  /** The rows that have been fetched. */
  rows: Rows;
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
  const added = [...new Set(put.map((row) => row.number))].filter((number) => positionOf(listing, number) < 0);
  const gone = new Set(vacated.filter((number) => positionOf(listing, number) >= 0));
  for (const { number } of put) gone.delete(number);
  return { numbers: changedNumbers(listing.numbers, added, gone), rows: listing.rows.with(put, vacated) };
}

/** Up to so many changes are spliced in, which takes far less than a pass over a large folder's numbers. */
const FEW = 20;

function changedNumbers(numbers: readonly number[], added: number[], gone: Set<number>): readonly number[] {
  if (added.length + gone.size === 0) return numbers;
  if (added.length + gone.size > FEW) {
    return [...added, ...numbers.filter((number) => !gone.has(number))].sort((a, b) => b - a);
  }
  const changed = numbers.slice();
  for (const number of gone) changed.splice(countAbove(changed, number), 1);
  for (const number of added) changed.splice(countAbove(changed, number), 0, number);
  return changed;
}

function countAbove(numbers: readonly number[], number: number): number {
  let low = 0;
  let high = numbers.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((numbers[middle] ?? 0) > number) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The index of a message number in a listing, or -1. */
export function positionOf({ numbers }: Listing, number: number): number {
  const position = countAbove(numbers, number);
  return numbers[position] === number ? position : -1;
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
    listings.set(changes.listing.folder, { numbers: parseRanges(changes.listing.numbers).reverse(), rows: Rows.of() });
  }
  for (const name of new Set([...changes.rows, ...changes.vacated].map(({ folder }) => folder))) {
    const listing = listings.get(name);
    if (!listing) continue;
    const put = changes.rows.filter((row) => row.folder === name);
    const vacated = changes.vacated.filter((slot) => slot.folder === name).map((slot) => slot.number);
    listings.set(name, changeListing(listing, put, vacated));
  }
  return { cursor: changes.cursor, layout, folders, listings };
}

export function findRow(state: MailState, folder: string, key: Key): Row | undefined {
  return state.listings.get(folder)?.rows.withKey(key);
}

/** The held row of a message that may have left the folder where it was seen. */
export function followRow(state: MailState, { folder, key }: Pick<Row, 'folder' | 'key'>): Row | undefined {
  let row = findRow(state, folder, key);
  for (const { rows } of row ? [] : state.listings.values()) row ??= rows.withKey(key);
  return row;
}

export function isUnseen(layout: Layout, row: { sequences: readonly string[] }): boolean {
  return row.sequences.includes(layout.unseen[0]);
}
