import { lstatSync, realpathSync, rmSync, utimesSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { indexFrom } from '@mailhouse/core/sequences/ranges';
import { addToSequence, sequencesOf } from '@mailhouse/core/sequences/sequence-file';
import { chunksOf, NO_LINK, syncDirectory, writeTemporaryFile } from './durable-file.ts';
import type { Folder, LockedFolder } from './folder.ts';
import { changeFolders } from './folder-access.ts';
import { linkMessage, placeMessage } from './link-message.ts';
import { messagePath, openMessageFile } from './message-file.ts';
import { removeFile, removeFrom, type Verified } from './remove.ts';
import { giveWay } from './slices.ts';
import { attempt, tolerate } from './system-error.ts';
import type { Tree } from './tree.ts';

interface RefileOptions extends Verified {
  /** Put each message in the sequences that it was in, apart from `cur`. */
  retainSequences?: boolean | undefined;
  /** Keep the source. */
  link?: boolean | undefined;
  /** Keep each message's number, or take the next free one above it. */
  preserve?: boolean | undefined;
  /** By source number, the number to take where that is free. */
  wishes?: ReadonlyMap<number, number | undefined> | undefined;
  /** Leave no comma backup of the source. */
  unlink?: boolean | undefined;
}

/** A message's number in the source, and its number in each destination. */
interface Refiled {
  number: number;
  to: number[];
}

/** Moves messages into existing folders. If any cannot be filed, none is, and the sources stay. */
export function refileMessages(
  tree: Tree,
  from: string,
  numbers: readonly number[],
  to: readonly string[],
  options: RefileOptions = {},
): Promise<Refiled[]> {
  return changeFolders(tree, [from, ...to], (locked) =>
    refileFrom(tree, locked(from), numbers, to.map(locked), options),
  );
}

/** The same, between folders that are already locked. */
export async function refileFrom(
  tree: Tree,
  source: Folder,
  numbers: readonly number[],
  destinations: readonly LockedFolder[],
  { verify, retainSequences, preserve, wishes, link, unlink }: RefileOptions,
): Promise<Refiled[]> {
  const refiled: Refiled[] = [];
  await allOrNothing(destinations, async (file) => {
    for (const number of new Set(numbers)) {
      await giveWay();
      if (verify?.(number) === false) continue;
      const sequences = retainSequences ? sequencesOf(source.sequences, number).filter((name) => name !== 'cur') : [];
      const wish = wishes?.get(number);
      const isFree = wish && destinations.every(({ messages }) => messages[indexFrom(messages, wish)] !== wish);
      refiled.push({
        number,
        to: file(messagePath(tree, source.name, number), preserve ? number : isFree ? wish : undefined, sequences),
      });
    }
    await settle(destinations);
    if (!link)
      await removeFrom(
        tree,
        source,
        refiled.map(({ number }) => number),
        { unlink },
      );
  });
  return refiled;
}

/**
 * Moves files that are in no folder into existing folders, leaving no backup, and gives each one's number in each
 * destination. The paths are not checked against the tree.
 */
export function refileFiles(tree: Tree, paths: readonly string[], to: readonly string[], { link = false } = {}) {
  return changeFolders(tree, to, async (locked) => {
    const destinations = to.map(locked);
    const filed: number[][] = [];
    await allOrNothing(destinations, async (file) => {
      for (const path of paths) filed.push(file(path));
      await settle(destinations);
      if (!link) for (const path of paths) removeFile(path, true);
    });
    return filed;
  });
}

interface Copy {
  source: string;
  folder: LockedFolder;
  number: number;
}

/** Puts a file in every destination, and gives its number in each. */
type FileEverywhere = (path: string, least?: number, sequences?: readonly string[]) => number[];

/** If `work` fails, takes back the copies of every file that is still in its source. */
async function allOrNothing(destinations: readonly LockedFolder[], work: (file: FileEverywhere) => Promise<void>) {
  if (destinations.length === 0) throw new MailhouseError('invalid', 'no folder specified');
  const copies: Copy[] = [];
  try {
    await work((path, least, sequences = []) => {
      const numbers = new Map<Folder, number>();
      for (const folder of new Set(destinations)) {
        const number = fileInto(folder, path, least);
        numbers.set(folder, number);
        copies.push({ source: path, folder, number });
        for (const name of sequences) addToSequence(folder.sequences, name, [number]);
      }
      return destinations.flatMap((folder) => numbers.get(folder) ?? []);
    });
  } catch (error) {
    await takeBack(copies.filter(({ source }) => lstatSync(source, { throwIfNoEntry: false })));
    throw error;
  }
}

async function takeBack(copies: readonly Copy[]): Promise<void> {
  for (const folder of new Set(copies.map((copy) => copy.folder))) {
    const numbers = new Set(copies.filter((copy) => copy.folder === folder).map(({ number }) => number));
    for (const number of numbers) rmSync(`${folder.path}/${number}`, { force: true });
    folder.messages = folder.messages.filter((number) => !numbers.has(number));
    // The first failure is the one to report, and numbers that name no message are dropped at the next change.
    await folder.save().catch(() => {});
  }
}

/** Every copy, with its sequences, must be on disk before any source goes. */
async function settle(folders: readonly LockedFolder[]): Promise<void> {
  for (const folder of new Set(folders)) {
    attempt(`unable to sync folder ${folder.name}`, () => syncDirectory(folder.path));
    await folder.save();
  }
}

/** Links the file at `path` into a folder or, where it cannot be linked, copies it. Gives its number there. */
function fileInto(folder: Folder, path: string, least: number | undefined): number {
  return attempt(`unable to file ${path} in ${folder.name}`, () => {
    const stats = lstatSync(path);
    // A relative symbolic link would dangle in another folder.
    const real = stats.isSymbolicLink() ? realpathSync(path) : path;
    return tolerate(NO_LINK, () => linkMessage(folder, real, least)) ?? copyInto(folder, real, least);
  });
}

function copyInto(folder: Folder, path: string, least: number | undefined): number {
  const file = openMessageFile(path);
  let temporary: string | undefined;
  try {
    temporary = writeTemporaryFile(folder.path, chunksOf(file), file.stats.mode & 0o777);
    // scan and sortm use the file's time for a message with no Date.
    utimesSync(temporary, file.stats.atime, file.stats.mtime);
    return placeMessage(folder, temporary, least);
  } finally {
    file.close();
    if (temporary) rmSync(temporary, { force: true });
  }
}
