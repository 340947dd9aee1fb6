import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { sequenceFilePath } from '@mailhouse/store/folder';
import { readFolder } from '@mailhouse/store/folder-access';
import { directoryIdentity, isWritable, listFolders } from '@mailhouse/store/folders';
import { JOURNAL_NAME } from '@mailhouse/store/journal/journal-file';
import { dataLockMethod } from '@mailhouse/store/locking/data-file';
import { lockFiles } from '@mailhouse/store/locking/lock';
import { folderPath, type Tree } from '@mailhouse/store/tree';
import { byteName, type Entry } from './listing.ts';

/** Runs `work` while no program that takes MH's locks can change the tree. False if it has to be tried again. */
export async function withTreeLocked(tree: Tree, work: () => Promise<boolean>): Promise<boolean> {
  const distinct = new Map(['', ...listFolders(tree)].map((name) => [directoryIdentity(folderPath(tree, name)), name]));
  const canLock = (path: string) => !existsSync(path) || isWritable(path);
  const folders = [...distinct.values()].filter(
    (name) => isWritable(folderPath(tree, name)) && canLock(sequenceFilePath(tree, name)),
  );
  // A journal names inodes, which mean nothing in a copy. Reading its folder finishes it.
  const interrupted = () => folders.filter((name) => existsSync(`${folderPath(tree, name)}/${JOURNAL_NAME}`));
  for (const name of interrupted()) await readFolder(tree, name);

  const locks = await lockFiles(
    folders.map((name) => sequenceFilePath(tree, name)),
    dataLockMethod(tree),
  );
  try {
    return interrupted().length === 0 && (await work());
  } finally {
    for (const lock of locks) lock.release();
  }
}

/** Tells the files that are there only to be locked. */
export function lockFileTest(tree: Tree): (entry: Entry) => boolean {
  const sequences = byteName(basename(sequenceFilePath(tree, '')));
  return (entry) =>
    entry.kind === 'file' && basename(entry.name) === (entry.size === 0 ? sequences : `${sequences}.lock`);
}
