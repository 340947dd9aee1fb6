import { lstatSync, realpathSync, rmSync, utimesSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { addToSequence, sequencesOf } from '@mailhouse/core/sequences/sequence-file';
import { chunksOf, syncDirectory, writeTemporaryFile } from './durable-file.ts';
import type { Folder, LockedFolder } from './folder.ts';
import { changeFolders } from './folder-access.ts';
import { linkMessage, NO_LINK, placeMessage } from './link-message.ts';
import { messagePath, openMessageFile } from './message-file.ts';
import { removeFrom, type Verified } from './remove.ts';
import { attempt, tolerate } from './system-error.ts';
import type { Tree } from './tree.ts';

interface RefileOptions extends Verified {
  /** Put each message in the sequences that it was in, apart from `cur`. */
  retainSequences?: boolean | undefined;
  /** Keep the source. */
  link?: boolean | undefined;
  /** Keep each message's number, or take the next free one above it. */
  preserve?: boolean | undefined;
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
  options: RefileOptions,
): Promise<Refiled[]> {
  if (destinations.length === 0) throw new MailhouseError('invalid', 'no folder specified');
  const refiled: Refiled[] = [];
  const made = new Map<number, string[]>();
  try {
    for (const number of new Set(numbers)) {
      if (options.verify?.(number) === false) continue;
      const path = messagePath(tree, source.name, number);
      const retained = options.retainSequences ? sequencesOf(source.sequences, number) : [];
      const copies: string[] = [];
      made.set(number, copies);
      const to = destinations.map((folder) => {
        const filed = fileInto(folder, path, options.preserve ? number : undefined);
        copies.push(`${folder.path}/${filed}`);
        for (const name of retained) if (name !== 'cur') addToSequence(folder.sequences, name, [filed]);
        return filed;
      });
      refiled.push({ number, to });
    }
    // Every copy, with its sequences, is on disk before any source goes.
    await settle(destinations);
    if (!options.link) removeFrom(tree, source, [...made.keys()], { unlink: options.unlink });
    return refiled;
  } catch (error) {
    for (const [number, copies] of made) {
      const isInSource = lstatSync(`${source.path}/${number}`, { throwIfNoEntry: false });
      if (isInSource) for (const copy of copies) rmSync(copy, { force: true });
    }
    throw error;
  }
}

/** Makes what was filed into the folders, and their sequences, survive a crash. */
export async function settle(folders: readonly LockedFolder[]): Promise<void> {
  for (const folder of new Set(folders)) {
    attempt(`unable to sync folder ${folder.name}`, () => syncDirectory(folder.path));
    await folder.save();
  }
}

/** Links the file at `path` into a folder or, where it cannot be linked, copies it. Gives its number there. */
export function fileInto(folder: Folder, path: string, least?: number): number {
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
