import { RangeList } from '@mailhouse/core/sequences/range-list';
import type { Sequences } from '@mailhouse/core/sequences/sequence-file';
import type { LockedFolder } from './folder.ts';
import { inodeOf, JOURNAL_NAME } from './journal/journal-file.ts';
import { readDataBytes, rewriteDataFile } from './locking/data-file.ts';
import type { FileLock } from './locking/lock.ts';
import { giveWay } from './slices.ts';
import { attempt } from './system-error.ts';
import { folderPath, type Tree } from './tree.ts';
import type { WrittenSequences } from './written-sequences.ts';

/** What an index remembers of a folder that it follows. All of it may be behind the disk. */
export interface FollowedFolder {
  /** The highest number that it knows, and those that it has heard of since. Undefined if it has lost track. */
  lastNumbers(): { highest: number; rumoured: number[] } | undefined;
  /** Those of our own that it has seen there, which a crash may have left. */
  readonly temporaryFiles: string[];
  /** The sequence file as it was last read or written. */
  written: WrittenSequences;
}

/**
 * A locked folder that shows only the messages among `about`, and its last one, so that nothing is listed. Saving
 * changes the sequences of those and of new messages alone. What another program has just done to any other message
 * therefore stays as it is, and `link` steps over a number that it has taken.
 * Undefined if the folder has to be read whole.
 */
export async function readExcerpt(
  tree: Tree,
  name: string,
  lock: FileLock,
  about: readonly number[],
): Promise<LockedFolder | undefined> {
  const followed = tree.followed?.get(name);
  const last = followed?.lastNumbers();
  if (!followed || !last || !tree.confined || tree.device || tree.profile.get('mh-sequences') === '') return undefined;
  const path = folderPath(tree, name);
  const exists = (file: string | number) =>
    attempt(`unable to read folder ${name}`, () => inodeOf(`${path}/${file}`) !== undefined);
  if (exists(JOURNAL_NAME) || (last.highest > 0 && !exists(last.highest))) return undefined;

  let written = followed.written.reread(tree, readDataBytes(lock, followed.written.bytes));
  followed.written = written;
  // A delivery whose event is still on its way has the next number, or is in a sequence already.
  const later = [...last.rumoured, ...Array.from(written.lists.values(), (list) => list.highest ?? 0)];
  let highest = later.sort((a, b) => b - a).find((number) => number > last.highest && exists(number)) ?? last.highest;
  for (; exists(highest + 1); highest++) await giveWay();
  const shown = new Set(highest > 0 ? [highest] : []);
  for (const number of about) {
    if (exists(number)) shown.add(number);
    await giveWay();
  }
  const messages = [...shown].sort((a, b) => a - b);
  const sequences: Sequences = new Map();
  for (const [sequence, list] of written.lists) {
    if (sequence !== 'cur') sequences.set(sequence, new Set(messages.filter((number) => list.has(number))));
    await giveWay();
  }

  const folder: LockedFolder = {
    name,
    path,
    messages,
    otherFiles: followed.temporaryFiles,
    sequences,
    privateSequences: new Set(),
    allowsPublic: true,
    renumbering() {
      throw new Error(`folder ${name} has to be read whole to be renumbered`);
    },
    async save() {
      const present = new Set(folder.messages);
      for (const number of present) shown.add(number);
      const changed = new Map<string, RangeList>();
      for (const [sequence, members] of sequences) {
        const list = written.lists.get(sequence) ?? RangeList.EMPTY;
        const flips = [...shown].filter((number) => list.has(number) !== (present.has(number) && members.has(number)));
        if (flips.length > 0 && sequence !== 'cur') changed.set(sequence, list.toggled(flips));
        await giveWay();
      }
      if (changed.size === 0) return;
      const next = written.with(changed);
      rewriteDataFile(lock, next.bytes, written.bytes);
      lock.removeIfEmpty();
      written = next;
      followed.written = next;
    },
  };
  return folder;
}
