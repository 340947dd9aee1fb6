import type { Summary } from '@mailhouse/core/message/summary';
import { formatRanges } from '@mailhouse/core/sequences/ranges';
import type { Changes, Folder, Pull, Row } from '@mailhouse/core/sync/feed';
import { giveWay } from '@mailhouse/store/slices';
import type { RowEntry } from '../index/message-table.ts';
import { fileIdOf } from '../index/print.ts';
import type { TreeMirror } from '../index/tree-mirror.ts';
import type { Owner } from '../opening/owner.ts';

export function rowOf(mirror: TreeMirror, owner: Owner, entry: RowEntry): Row {
  const { key, print, folder, number, summary: json } = entry;
  const summary: Summary = JSON.parse(json);
  const sequences = mirror.folders.get(folder)?.sequencesOf(number) ?? [];
  const isOwn = !!summary.from && owner.owns(summary.from.address);
  return Object.assign(summary, {
    key,
    epoch: mirror.log.epoch,
    fileId: fileIdOf(entry),
    print,
    received: entry.received,
    thread: mirror.contents.threadOf(entry.content),
    folder,
    number,
    sequences,
    isOwn,
  });
}

/** A list page of this size goes out without a pause, in which it would wait for other mailboxes' slices. */
const AT_ONCE = 100;

type Window = NonNullable<Pull['window']>;

function numbersIn(numbers: readonly number[], { offset, count, numbers: named }: Window): number[] {
  if (named) return named;
  const end = Math.max(0, numbers.length - offset);
  return numbers.slice(Math.max(0, end - count), end);
}

/** Reads the rows of a window that are not yet indexed, in slices: any of them may be a heavy message. */
export async function readWindow(mirror: TreeMirror, window: Window): Promise<void> {
  const folder = mirror.folders.get(window.folder);
  for (const number of folder?.hasBacklog ? numbersIn(folder.numbers, window) : []) {
    mirror.refresh({ folder: window.folder, number });
    await giveWay();
  }
}

/** Rows are checked against their files as they go out, so they may be newer than the cursor, never older. */
export async function changesSince(mirror: TreeMirror, owner: Owner, { cursor, held, window }: Pull): Promise<Changes> {
  const { log, folders } = mirror;
  mirror.flush();
  const position = log.positionOf(cursor);
  const isWhole = log.layoutChangedSince(position);

  const describe = (name: string): Folder[] => {
    const folder = folders.get(name);
    if (!folder) return [];
    const unseen = folder.countIn(owner.layout.unseen[0]);
    return [{ name, total: folder.numbers.length, unseen, warning: folder.warning }];
  };
  const changedFolders = isWhole ? [...folders.keys()] : log.foldersChangedSince(position);
  const changes: Changes = {
    cursor: log.cursor,
    layout: isWhole ? { ...owner.layout, linkedOut: mirror.linkedOut } : undefined,
    folders: changedFolders.flatMap(describe),
    stale: [],
    rows: [],
    vacated: [],
  };

  const wanted = new Map<string, number[]>();
  for (const folder of held === 'all' ? new Set(changedFolders.concat(window?.folder ?? [])) : held) {
    const numbers = log.numbersChangedSince(folder, position);
    if (numbers) wanted.set(folder, numbers);
    else changes.stale.push(folder);
    if (wanted.size + changes.stale.length > AT_ONCE) await giveWay();
  }
  if (window) {
    const { folder, has } = window;
    const numbers = folders.get(folder)?.numbers ?? [];
    const changed = wanted.get(folder);
    if (!changed) changes.listing = { folder, numbers: formatRanges(numbers) };
    if (!changed || !has) wanted.set(folder, [...(changed ?? []), ...numbersIn(numbers, window)]);
  }

  for (const [folder, numbers] of wanted) {
    for (const number of new Set(numbers)) {
      const entry = mirror.refresh({ folder, number });
      if (entry) changes.rows.push(rowOf(mirror, owner, entry));
      else changes.vacated.push({ folder, number });
      if (changes.rows.length + changes.vacated.length > AT_ONCE) await giveWay();
    }
  }
  return changes;
}
