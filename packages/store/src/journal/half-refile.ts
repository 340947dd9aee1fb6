import { rmSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { syncDirectory } from '../durable-file.ts';
import type { LockedFolder } from '../folder.ts';
import { type MessageFile, openMessage } from '../message-file.ts';
import { haveSameBytes } from '../same-bytes.ts';
import { giveWay } from '../slices.ts';
import { attempt } from '../system-error.ts';
import { folderPath, type Tree } from '../tree.ts';
import { inodeOf, type Journal, type PlannedCopy, removeJournal } from './journal-file.ts';

type Refile = Extract<Journal, { kind: 'refile' }>;

/** How far deliveries by programs that take no lock may have pushed a copy past its planned number. */
const MOST_PUSHED = 16;

/**
 * After a crash: takes back the copies of the messages that are still in their source, so that each message is moved
 * or not moved, and the refile can be run again. A link that was there before the refile is never taken.
 */
export async function takeBackHalfRefile(tree: Tree, folder: LockedFolder, journal: Refile): Promise<void> {
  const taken = new Set<number>();
  for (const planned of journal.copies) {
    await giveWay();
    const number = await copyOf(tree, folder, journal, planned);
    if (number === undefined) continue;
    attempt(`unable to take back a half-made refile in ${folder.name}`, () => rmSync(`${folder.path}/${number}`));
    taken.add(number);
  }
  folder.messages = folder.messages.filter((number) => !taken.has(number));
  attempt(`unable to sync folder ${folder.name}`, () => syncDirectory(folder.path));
  await folder.save();
  removeJournal(folder);
}

/** Undefined if no copy was made, and unless the source is seen to hold all its bytes. */
async function copyOf(tree: Tree, folder: LockedFolder, { source, highest }: Refile, { from, to, inode }: PlannedCopy) {
  const opened: MessageFile[] = [];
  const open = (name: string, number: number) => {
    const file = openMessage(tree, name, number);
    opened.push(file);
    return file;
  };
  try {
    const path = `${folderPath(tree, source)}/${from}`;
    const original = open(source, from);
    const last = to > highest ? to + MOST_PUSHED : to;
    for (let number = to; number <= last; number++) {
      const found = inodeOf(`${folder.path}/${number}`);
      if (found === undefined) continue;
      const copy = open(folder.name, number);
      const isAcross = copy.stats.dev !== original.stats.dev;
      // A copy that could not be linked was given the time of its source.
      const mayBeCopy = Math.abs(copy.stats.mtimeMs - original.stats.mtimeMs) <= 1 && (isAcross || number === to);
      const isCopy = (found === inode && !isAcross) || (mayBeCopy && (await haveSameBytes(original, copy)));
      // Folders may have been renamed or linked since, so that both paths are one name.
      const isOtherName = found !== inode || copy.stats.nlink > 1;
      if (isCopy && isOtherName) return inodeOf(path) === inode ? number : undefined;
    }
  } catch (error) {
    if (!(error instanceof MailhouseError)) throw error;
  } finally {
    for (const file of opened) file.close();
  }
  return undefined;
}
