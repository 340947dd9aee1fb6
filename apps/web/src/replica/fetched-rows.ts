import type { Row } from '@mailhouse/core/sync/feed';
import { followRow, type MailState, positionOf } from '@mailhouse/core/sync/mail-state';

/** A row that came from outside the change feed, with what the replica knows on top. Undefined once it is gone. */
export function asItStands(state: MailState, row: Row): Row | undefined {
  const listing = state.listings.get(row.folder);
  if (!listing) return state.folders.has(row.folder) ? row : undefined;
  const held = listing.rows.get(row.number);
  if (held ? held.key === row.key : positionOf(listing, row.number) >= 0) return held ?? row;
  return followRow(state, row);
}
