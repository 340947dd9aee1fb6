import type { Pull } from '@mailhouse/core/sync/feed';
import type { MailState } from '@mailhouse/core/sync/mail-state';

/** The rows in view. Without a folder it is the inbox, whose name only the server knows. */
export interface Window {
  folder: string | undefined;
  offset: number;
  count: number;
}

type Wanted = NonNullable<Pull['window']>;

/** Rows to a request in the background. An operation may have to wait for one. */
const CHUNK = 250;

/** A window cut down to the rows that the state lacks. */
function lacking(state: MailState | undefined, folder: string, offset: number, count: number): Wanted {
  const listing = state?.listings.get(folder);
  if (!listing) return { folder, offset, count: Math.min(count, CHUNK), has: false };
  const { numbers, rows } = listing;
  const end = Math.min(numbers.length, offset + count);
  const isLacking = (at: number) => at < end && !rows.has(numbers[at] ?? 0);
  let first = offset;
  while (first < end && !isLacking(first)) first++;
  if (first >= end) return { folder, offset, count: Math.min(count, CHUNK), has: true };
  let length = 1;
  while (length < CHUNK && isLacking(first + length)) length++;
  return { folder, offset: first, count: length, has: false };
}

/** Asks for the rows in view or, once those are here, for more of the newest `depthOf` of each folder. */
export function nextPull(
  state: MailState | undefined,
  view: Window,
  depthOf: (folder: string) => number,
): Pull & { window: Wanted } {
  const inView = lacking(state, view.folder ?? state?.layout.inbox ?? 'inbox', view.offset, view.count);
  if (!state) return { held: [], window: inView };
  const names = [...state.folders.keys()];
  let window = inView;
  for (const folder of [inView.folder, state.layout.inbox, ...names]) {
    if (window.has && state.folders.has(folder) && depthOf(folder) > 0) {
      const more = lacking(state, folder, 0, depthOf(folder));
      if (!more.has) window = more;
    }
  }
  const holdsAll = [window.folder, ...names].every((name) => state.listings.has(name));
  return { cursor: state.cursor, held: holdsAll ? 'all' : [...state.listings.keys()], window };
}
