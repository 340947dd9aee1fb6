import { readContext } from './context.ts';
import { type Folder, type LockedFolder, loadFolder, sequenceFilePath } from './folder.ts';
import { listEntries } from './folder-entries.ts';
import { readExcerpt } from './folder-excerpt.ts';
import { directoryIdentity, isWritable, listFolder } from './folders.ts';
import { isInterrupted, recoverFolder } from './journal/recover.ts';
import { dataLockMethod, readDataFile } from './locking/data-file.ts';
import { type FileLock, lockFiles, readLocked } from './locking/lock.ts';
import { decodeTextFile } from './text-file.ts';
import { folderPath, type Tree } from './tree.ts';

/** The messages and sequences of a folder. Writes nothing, unless a killed command left a change half made. */
export async function readFolder(tree: Tree, name: string): Promise<Folder> {
  const folder = await readUnlocked(tree, name);
  return isInterrupted(folder) && isWritable(folder.path) ? changeFolder(tree, name, (mended) => mended) : folder;
}

async function readUnlocked(tree: Tree, name: string): Promise<LockedFolder> {
  const files = await readLocked(sequenceFilePath(tree, name), dataLockMethod(tree), (bytes) => ({
    sequenceText: decodeTextFile(bytes),
    listing: listFolder(tree, name),
  }));
  return loadFolder(tree, name, { ...files, context: await readContext(tree) });
}

/**
 * Locks a folder, reads it, runs `change` and, unless that throws, saves the sequences. A change that touches only new
 * messages and the numbers in `about` says so, and may then be shown just those: see `readExcerpt`.
 */
export function changeFolder<T>(
  tree: Tree,
  name: string,
  change: (folder: LockedFolder) => T | Promise<T>,
  about?: readonly number[],
): Promise<T> {
  return changeFolders(tree, [name], (locked) => change(locked(name)), about);
}

/** The same for several folders at once. Two names for one directory give the same `LockedFolder`. */
export async function changeFolders<T>(
  tree: Tree,
  names: readonly string[],
  change: (locked: (name: string) => LockedFolder) => T | Promise<T>,
  about?: readonly number[],
): Promise<T> {
  const identities = new Map(names.map((name) => [name, directoryIdentity(folderPath(tree, name)) ?? name]));
  const identityList = [...identities.values()];
  const distinct = [...identities.keys()].filter((name, at) => identityList.indexOf(identities.get(name) ?? '') === at);
  const writable = distinct.filter(
    (name) => directoryIdentity(folderPath(tree, name)) && isWritable(folderPath(tree, name)),
  );
  const locks = await lockFiles(
    writable.map((name) => sequenceFilePath(tree, name)),
    dataLockMethod(tree),
  );
  try {
    const folders = new Map<string | undefined, LockedFolder>();
    for (const name of distinct) {
      const lock = locks[writable.indexOf(name)];
      folders.set(
        identities.get(name),
        lock ? await readHeld(tree, name, lock, about) : await readUnlocked(tree, name),
      );
    }
    const result = await change((name) => {
      const folder = folders.get(identities.get(name));
      if (!folder) throw new Error(`folder ${name} is not locked`);
      return folder;
    });
    for (const folder of folders.values()) await folder.save();
    return result;
  } finally {
    for (const lock of locks) lock.release();
  }
}

async function readHeld(tree: Tree, name: string, lock: FileLock, about?: readonly number[]): Promise<LockedFolder> {
  const folder = (about && (await readExcerpt(tree, name, lock, about))) ?? (await readWhole(tree, name, lock));
  await recoverFolder(tree, folder);
  return folder;
}

async function readWhole(tree: Tree, name: string, lock: FileLock): Promise<LockedFolder> {
  const context = await readContext(tree);
  // Listed only now: a message delivered while we waited for the lock would be dropped from its sequences.
  const { messages, otherFiles } = tree.confined ? await listEntries(tree, name) : listFolder(tree, name);
  return loadFolder(tree, name, { listing: { messages, otherFiles }, sequenceText: readDataFile(lock), context, lock });
}
