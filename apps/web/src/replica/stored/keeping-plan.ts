import type { Key } from '@mailhouse/core/message/key';
import { isOtherMessage, isUpToDate, WHOLE_BYTES } from '@mailhouse/core/sync/body';
import type { Row } from '@mailhouse/core/sync/feed';
import { followRow, type MailState } from '@mailhouse/core/sync/mail-state';
import type { RowChange } from '@mailhouse/core/sync/rows';
import { asItStands } from '../fetched-rows.ts';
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

/** Past so many changed rows, planning anew is as quick as amending. */
const MOST_AMENDED = 200;

const isKeptWhole = ({ wholeFolders }: OfflineSettings, { folder }: Row) => wholeFolders.includes(folder);

function isRecent({ layout, listings }: MailState, now: number, { folder, number, date }: Row): boolean {
  const oldest = listings.get(folder)?.numbers[(folder === layout.inbox ? NEWEST.inbox : NEWEST.other) - 1] ?? 0;
  return folder !== layout.trash && (number >= oldest || date * 1000 > now - RECENT_MS);
}

/** What a wanted message would take here. Undefined if it is stored as it should be. */
function holdingFor(row: Row, holding: Holding | undefined, settings: OfflineSettings): Holding | undefined {
  const { key, size, epoch, fileId, print } = row;
  const isWhole = isKeptWhole(settings, row) || size <= WHOLE_BYTES;
  if (holding && isUpToDate(holding, row) && (holding.isWhole || !isWhole)) return undefined;
  // The text that is kept for searching comes on top.
  return { key, size, epoch, fileId, print, isWhole, bytes: (isWhole ? size : 0) + Math.min(size, WHOLE_BYTES) + 1000 };
}

export interface Plan {
  /** The most wanted first. */
  fetch: Wish[];
  evict: Key[];
  /** What is stored once the plan is carried out, the least wanted first, and the room that is left then. */
  kept: Map<Key, Holding>;
  left: number;
  state: MailState;
}

/** Which bodies to fetch, and which to drop so that the budget holds. It looks at every row. */
export function planKeeping({ state, holdings, settings, opened, now }: Circumstances): Plan {
  const { layout, listings, folders } = state;
  const held = new Map(holdings.map((holding) => [holding.key, holding]));
  const rows = [...listings.values()].flatMap((listing) => listing.rows.values()).sort((a, b) => b.date - a.date);
  const listed = new Map(rows.map((row) => [row.key, row]));
  const keysOf = (some: readonly { key: Key }[]) => some.map(({ key }) => key);
  const lastRead = holdings.filter(({ openedAt = 0 }) => openedAt > now - RECENT_MS);
  const wanted = new Set([
    ...keysOf(rows.filter(({ folder }) => folder === layout.drafts)),
    ...keysOf(rows.filter(({ sequences }) => sequences.includes('flagged'))),
    ...keysOf(opened.toReversed()),
    ...keysOf(lastRead.sort((a, b) => (b.openedAt ?? 0) - (a.openedAt ?? 0))),
    ...keysOf(rows.filter((row) => isKeptWhole(settings, row))),
    ...keysOf(rows.filter((row) => isRecent(state, now, row))),
  ]);

  // While rows are missing, as in a resync, a body without one need not be that of a message that has gone.
  const hasAllRows = [...folders.values()].every(
    ({ name, total }) => (listings.get(name)?.rows.size ?? 0) >= Math.min(total, depthFor(settings, name)),
  );
  const holdsEveryRow = [...folders.values()].every(({ name, total }) => listings.get(name)?.rows.size === total);
  const fetch: Wish[] = [];
  const evict: Key[] = [];
  const kept: Holding[] = [];
  let left = settings.budgetBytes;
  for (const key of new Set([...wanted, ...held.keys()])) {
    let holding = held.get(key);
    const isGone = !listed.has(key) && (holdsEveryRow || (hasAllRows && !wanted.has(key)));
    const row = listed.get(key) ?? opened.find((each) => each.key === key);
    if (holding && row && isOtherMessage(holding, row)) {
      evict.push(key);
      holding = undefined;
    }
    const coming = row && wanted.has(key) && !isGone && holdingFor(row, holding, settings);
    if (row && coming && coming.bytes <= left) {
      fetch.push({ row, isWhole: coming.isWhole });
      holding = coming;
    }
    if (!holding) continue;
    if (isGone || holding.bytes > left) evict.push(key);
    else {
      left -= holding.bytes;
      kept.push(holding);
    }
  }
  return { fetch, evict, kept: new Map(kept.reverse().map((holding) => [holding.key, holding])), left, state };
}

/**
 * What to do about the few rows that have changed since a plan was carried out, which is used up. Room for them is made
 * at the cost of the least wanted. Undefined if more has changed than that.
 */
export function amendPlan(
  plan: Plan,
  { state, settings, opened, now }: Omit<Circumstances, 'holdings'>,
): Plan | undefined {
  const changes: RowChange[] = [];
  for (const name of new Set([...state.folders.keys(), ...plan.state.listings.keys()])) {
    const [older, newer] = [plan.state.listings.get(name)?.rows, state.listings.get(name)?.rows];
    if (!older || older.lineage !== newer?.lineage || Math.abs(newer.size - older.size) > MOST_AMENDED)
      return undefined;
    for (const change of newer.changesSince(older)) changes.push(change);
  }
  if (changes.length > MOST_AMENDED) return undefined;

  const next: Plan = { ...plan, state, fetch: [], evict: [] };
  const drop = (key: Key) => {
    next.left += next.kept.get(key)?.bytes ?? 0;
    if (next.kept.delete(key)) next.evict.push(key);
    next.fetch = next.fetch.filter(({ row }) => row.key !== key);
  };
  for (const [before] of changes) if (before && !followRow(state, before)) drop(before.key);
  const isWanted = (row: Row) =>
    row.folder === state.layout.drafts ||
    row.sequences.includes('flagged') ||
    isKeptWhole(settings, row) ||
    isRecent(state, now, row);
  const changed = changes.flatMap(([, after]) => (after && isWanted(after) ? after : []));
  for (const row of [...changed, ...opened.flatMap((each) => asItStands(state, each) ?? [])]) {
    const holding = next.kept.get(row.key);
    const coming = holdingFor(row, holding, settings);
    if (coming && (holding || coming.bytes > settings.budgetBytes / 10)) return undefined;
    // Set again, it stands last, among the most wanted.
    next.kept.delete(row.key);
    if (holding) next.kept.set(row.key, holding);
    if (!coming) continue;
    for (const key of next.kept.keys()) {
      if (coming.bytes <= next.left) break;
      drop(key);
    }
    next.kept.set(row.key, coming);
    next.left -= coming.bytes;
    next.fetch.push({ row, isWhole: coming.isWhole });
  }
  return next;
}
