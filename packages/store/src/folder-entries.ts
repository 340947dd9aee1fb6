import { type Dirent, lstatSync, opendirSync, statSync } from 'node:fs';
import { type FolderListing, isAllowed, messageNumber, UNREACHABLE } from './folders.ts';
import { giveWay } from './slices.ts';
import { systemError, tolerate } from './system-error.ts';
import { folderPath, type Tree } from './tree.ts';

const ENTRIES_AT_ONCE = 256;

interface FolderEntries extends FolderListing {
  /** The directories and symbolic links, numbered or not: all that may be subfolders. */
  branches: string[];
}

/** As `listFolder`, but in slices, for a thread that serves others too. */
export async function listEntries(tree: Tree, folder: string, triesLeft = 10): Promise<FolderEntries> {
  const path = folderPath(tree, folder);
  const numbers: number[] = [];
  const [otherFiles, branches]: [string[], string[]] = [[], []];
  try {
    const directory = opendirSync(path, { bufferSize: ENTRIES_AT_ONCE });
    try {
      let count = 0;
      for (let entry: Dirent | null = directory.readSync(); entry; entry = directory.readSync()) {
        const number = messageNumber(entry.name);
        if (number) numbers.push(number);
        else otherFiles.push(entry.name);
        if (entry.isDirectory() || entry.isSymbolicLink()) branches.push(entry.name);
        if (++count % ENTRIES_AT_ONCE === 0) await giveWay();
      }
    } finally {
      directory.closeSync();
    }
  } catch (error) {
    // Where the file system gives no types, Node asks for each, and fails if that file has just gone.
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' && syscall === 'lstat' && triesLeft > 0) return listEntries(tree, folder, triesLeft - 1);
    throw systemError(`unable to read folder ${folder}`, error);
  }
  const sorted = Float64Array.from(numbers).sort();
  await giveWay();
  // A name that is removed and made again while the directory is read may be met twice.
  return { messages: Array.from(sorted).filter((number, at) => number !== sorted[at - 1]), otherFiles, branches };
}

/** What an entry of a folder leads to, if that is a directory which the tree may use. */
export function entryKind(tree: Tree, path: string): { isLink: boolean; directory?: string; leadsOut?: true } {
  const unusable = [...UNREACHABLE, 'ENAMETOOLONG'];
  const own = tolerate(unusable, () => lstatSync(path, { throwIfNoEntry: false }));
  const isLink = own?.isSymbolicLink() ?? false;
  const stats = isLink ? tolerate(unusable, () => statSync(path)) : own;
  if (!stats?.isDirectory()) return { isLink };
  if (isLink && !isAllowed(tree, path)) return { isLink, leadsOut: true };
  return { isLink, directory: `${stats.dev}:${stats.ino}` };
}
