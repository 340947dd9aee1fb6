import { renameSync, rmSync, unlinkSync } from 'node:fs';
import type { Folder } from './folder.ts';
import { changeFolder } from './folder-access.ts';
import { inodeOf } from './journal/journal-file.ts';
import { backupPath, messagePath } from './message-file.ts';
import { giveWay } from './slices.ts';
import { attempt } from './system-error.ts';
import type { Tree } from './tree.ts';

export interface Verified {
  /** Called under the folder's lock just before a message is acted on. False leaves that message out. */
  verify?: ((number: number) => boolean) | undefined;
}

interface RemoveOptions extends Verified {
  /** Really remove the files, instead of renaming each with a comma. */
  unlink?: boolean | undefined;
}

/** Removes messages as `rmm` does, and gives the numbers of those removed. */
export function removeMessages(
  tree: Tree,
  folder: string,
  numbers: readonly number[],
  options: RemoveOptions = {},
): Promise<number[]> {
  return changeFolder(tree, folder, (locked) => removeFrom(tree, locked, numbers, options), numbers);
}

/** The same, in a folder that is already locked. */
export async function removeFrom(
  tree: Tree,
  folder: Folder,
  numbers: readonly number[],
  options: RemoveOptions,
): Promise<number[]> {
  const removed = new Set<number>();
  for (const number of new Set(numbers)) {
    await giveWay();
    if (options.verify?.(number) === false) continue;
    removeFile(messagePath(tree, folder.name, number), options.unlink);
    removed.add(number);
  }
  folder.messages = folder.messages.filter((number) => !removed.has(number));
  return [...removed];
}

export function removeFile(path: string, unlink = false): void {
  const backup = backupPath(path);
  attempt(unlink ? `unable to unlink ${path}` : `unable to rename ${path} to ${backup}`, () => {
    if (unlink) return unlinkSync(path);
    renameSync(path, backup);
    // rename(2) does nothing when both names are links to one file.
    if (isSameFile(path, backup)) rmSync(path);
  });
}

function isSameFile(a: string, b: string): boolean {
  const inode = inodeOf(a);
  return inode !== undefined && inode === inodeOf(b);
}
