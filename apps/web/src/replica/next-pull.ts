import type { Pull } from '@mailhouse/core/sync/feed';
import { type Listing, type MailState, positionOf } from '@mailhouse/core/sync/mail-state';

/** The rows in view. Without a folder it is the inbox, whose name only the server knows. */
export interface Window {
  folder: string | undefined;
  offset: number;
  count: number;
}

/** Message numbers by folder. */
export type Sought = Iterable<readonly [folder: string, numbers: readonly number[]]>;

type Wanted = NonNullable<Pull['window']>;

/** Rows to a request in the background. An operation may have to wait for one. */
const CHUNK = 250;
/** A folder is filled this much past its depth, so that filing a message does not call for one more row each time. */
const SPARE = 1 / 40;

const heldCounts = new WeakMap<Listing, number>();

/** How many of a folder's newest rows are held without a gap. */
export function newestHeld(listing: Listing): number {
  const { numbers, rows } = listing;
  if (rows.size === numbers.length) return rows.size;
  let count = heldCounts.get(listing) ?? 0;
  while (rows.has(numbers[count] ?? 0)) count++;
  heldCounts.set(listing, count);
  return count;
}

/** A window cut down to the rows that the state lacks. */
function lacking(state: MailState | undefined, folder: string, offset: number, count: number, spare = 0): Wanted {
  const listing = state?.listings.get(folder);
  if (!listing) return { folder, offset, count: Math.min(count, CHUNK), has: false };
  const { numbers, rows } = listing;
  const end = Math.min(numbers.length, offset + count);
  const isLacking = (at: number) => at < Math.min(numbers.length, end + spare) && !rows.has(numbers[at] ?? 0);
  let first = Math.max(offset, newestHeld(listing));
  while (first < end && !isLacking(first)) first++;
  if (first >= end) return { folder, offset, count: Math.min(count, CHUNK), has: true };
  let length = 1;
  while (length < CHUNK && isLacking(first + length)) length++;
  return { folder, offset: first, count: length, has: false };
}

/** A window of those sought rows of one folder that the state lacks, if any. */
export function lackingSought(state: MailState, sought: Sought): Wanted | undefined {
  for (const [folder, some] of sought) {
    const listing = state.listings.get(folder);
    const isLacking = (number: number) => !listing || (!listing.rows.has(number) && positionOf(listing, number) >= 0);
    const numbers = state.folders.has(folder) ? some.filter(isLacking).slice(0, CHUNK) : [];
    if (numbers.length > 0) return { folder, offset: 0, count: 1, has: false, numbers };
  }
  return undefined;
}

/** Asks for the rows in view, then for those sought, and then for more of the newest `depthOf` of each folder. */
export function nextPull(
  state: MailState | undefined,
  view: Window,
  sought: Sought,
  depthOf: (folder: string) => number,
): Pull & { window: Wanted } {
  const inView = lacking(state, view.folder ?? state?.layout.inbox ?? 'inbox', view.offset, view.count);
  if (!state) return { held: [], window: inView };
  const names = [...state.folders.keys()];
  let window = (inView.has && lackingSought(state, sought)) || inView;
  for (const folder of [inView.folder, state.layout.inbox, ...names]) {
    const depth = window.has && state.folders.has(folder) ? depthOf(folder) : 0;
    const more = depth > 0 ? lacking(state, folder, 0, depth, Math.floor(depth * SPARE)) : undefined;
    if (more && !more.has) window = more;
  }
  const holdsAll = [window.folder, ...names].every((name) => state.listings.has(name));
  return { cursor: state.cursor, held: holdsAll ? 'all' : [...state.listings.keys()], window };
}
