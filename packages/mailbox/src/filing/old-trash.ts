import { lstatSync } from 'node:fs';
import { listEntries } from '@mailhouse/store/folder-entries';
import { giveWay } from '@mailhouse/store/slices';
import { folderPath, type Tree } from '@mailhouse/store/tree';
import { directoryName } from '../index/stamp.ts';
import type { Opener } from '../local-mailbox.ts';
import { layoutOf, type Mount } from '../opening/owner.ts';
import type { TrashReport } from '../values.ts';

// A file's ctime moves when it is linked or renamed into a folder, by whichever program, and nothing can set it back.
// So it is never earlier than the message's coming into the trash, unless the whole directory was put in that place.

const REMOVED_AT_ONCE = 1000;

/** Opens the index only if there is something to remove. Subfolders are left alone. */
export async function removeOldTrash(
  tree: Tree,
  mount: Mount,
  open: Opener,
  wanted: { before: number; directory: string | null },
): Promise<TrashReport> {
  const { trash } = layoutOf(tree, mount);
  const path = folderPath(tree, trash);
  const directory = directoryName(path);
  if (directory === null || directory !== wanted.directory) return { directory, removed: [] };

  const cameAt = (number: number) => {
    const stats = lstatSync(`${path}/${number}`, { throwIfNoEntry: false });
    return stats && !stats.isDirectory() ? stats.ctimeMs : Number.POSITIVE_INFINITY;
  };
  const due: number[] = [];
  let oldest = Number.POSITIVE_INFINITY;
  for (const number of (await listEntries(tree, trash)).messages) {
    const time = cameAt(number);
    if (time < wanted.before && due.length < REMOVED_AT_ONCE) due.push(number);
    else oldest = Math.min(oldest, time);
    if (oldest < wanted.before) break;
    await giveWay();
  }
  const isDue = (number: number) => cameAt(number) < wanted.before && directoryName(path) === directory;
  const removed = due.length > 0 ? await open(({ sync }) => sync.removeDue(trash, due, isDue)) : [];
  return { directory, removed, oldest: Number.isFinite(oldest) ? oldest : undefined };
}
