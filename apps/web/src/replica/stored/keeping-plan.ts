import type { Key } from '@mailhouse/core/message/key';
import { isOtherMessage, isUpToDate, WHOLE_BYTES } from '@mailhouse/core/sync/body';
import type { Row } from '@mailhouse/core/sync/feed';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import type { Holding } from './body-store.ts';
import { depthFor, type OfflineSettings } from './offline-settings.ts';

export interface Wish {
  row: Row;
  /** With its attachments, however big. */
  isWhole: boolean;
}

interface Circumstances {
  state: MailState;
  holdings: readonly Holding[];
  settings: OfflineSettings;
  /** Read in this page, the latest last. */
  opened: readonly Row[];
  now: number;
}

const RECENT_MS = 30 * 24 * 3600 * 1000;
/** However old they are, so many of a folder's last messages count as recent. */
const NEWEST = { inbox: 200, other: 20 };

/** Which bodies to fetch, the most wanted first, and which to drop so that the budget holds. */
export function planKeeping({ state, holdings, settings, opened, now }: Circumstances) {
  const { layout, listings, folders } = state;
  const held = new Map(holdings.map((holding) => [holding.key, holding]));
  const rows = [...listings.values()].flatMap((listing) => [...listing.rows.values()]).sort((a, b) => b.date - a.date);
  const listed = new Map(rows.map((row) => [row.key, row]));
  const isKeptWhole = ({ folder }: Row) => settings.wholeFolders.includes(folder);
  const isRecent = ({ folder, number, date }: Row) => {
    const oldest = listings.get(folder)?.numbers[(folder === layout.inbox ? NEWEST.inbox : NEWEST.other) - 1] ?? 0;
    return folder !== layout.trash && (number >= oldest || date * 1000 > now - RECENT_MS);
  };
  const keysOf = (some: readonly { key: Key }[]) => some.map(({ key }) => key);
  const lastRead = holdings.filter(({ openedAt = 0 }) => openedAt > now - RECENT_MS);
  const wanted = new Set([
    ...keysOf(rows.filter(({ folder }) => folder === layout.drafts)),
    ...keysOf(rows.filter(({ sequences }) => sequences.includes('flagged'))),
    ...keysOf(opened.toReversed()),
    ...keysOf(lastRead.sort((a, b) => (b.openedAt ?? 0) - (a.openedAt ?? 0))),
    ...keysOf(rows.filter(isKeptWhole)),
    ...keysOf(rows.filter(isRecent)),
  ]);

  // While rows are missing, as in a resync, a body without one need not be that of a message that has gone.
  const hasAllRows = [...folders.values()].every(
    ({ name, total }) => (listings.get(name)?.rows.size ?? 0) >= Math.min(total, depthFor(settings, name)),
  );
  const holdsEveryRow = [...folders.values()].every(({ name, total }) => listings.get(name)?.rows.size === total);
  const fetch: Wish[] = [];
  const evict: Key[] = [];
  let left = settings.budgetBytes;
  for (const key of new Set([...wanted, ...held.keys()])) {
    let holding = held.get(key);
    const isGone = !listed.has(key) && (holdsEveryRow || (hasAllRows && !wanted.has(key)));
    const row = listed.get(key) ?? opened.find((each) => each.key === key);
    if (holding && row && isOtherMessage(holding, row)) {
      evict.push(key);
      holding = undefined;
    }
    if (row && wanted.has(key) && !isGone) {
      const isWhole = isKeptWhole(row) || row.size <= WHOLE_BYTES;
      // The text that is kept for searching comes on top.
      const bytes = (isWhole ? row.size : 0) + Math.min(row.size, WHOLE_BYTES) + 1000;
      const isCurrent = holding && isUpToDate(holding, row) && (holding.isWhole || !isWhole);
      if (!isCurrent && bytes <= left) {
        fetch.push({ row, isWhole });
        left -= bytes;
        continue;
      }
    }
    if (!holding) continue;
    if (isGone || holding.bytes > left) evict.push(key);
    else left -= holding.bytes;
  }
  return { fetch, evict };
}
