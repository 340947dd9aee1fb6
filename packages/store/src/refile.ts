import { lstatSync, realpathSync, rmSync, utimesSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { indexFrom } from '@mailhouse/core/sequences/ranges';
import { addToSequence, sequencesOf } from '@mailhouse/core/sequences/sequence-file';
import { chunksOf, NO_LINK, syncDirectory, writeTemporaryFile } from './durable-file.ts';
import type { Folder, LockedFolder } from './folder.ts';
import { changeFolders } from './folder-access.ts';
import { inodeOf, type PlannedCopy, removeJournal, writeJournal } from './journal/journal-file.ts';
import { linkMessage, nextNumber, placeMessage } from './link-message.ts';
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
  const wished = [...(options.wishes?.values() ?? [])].filter((wish) => wish !== undefined);
  return changeFolders(
    tree,
    [from, ...to],
    (locked) => refileFrom(tree, locked(from), numbers, to.map(locked), options),
    [...numbers, ...wished],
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
  const pathOf = (number: number) => messagePath(tree, source.name, number);
  const inodes = new Map<number, string>();
  for (const number of new Set(numbers)) {
    await giveWay();
    const path = pathOf(number);
    const inode = attempt(`unable to file ${path}`, () => inodeOf(path)) ?? '';
    if (verify?.(number) !== false) inodes.set(number, inode);
  }
  // nmh renumbers without the lock, and only the file that was filed may be removed.
  const isUnmoved = (number: number) => inodeOf(`${source.path}/${number}`) === inodes.get(number);
  const plans = new Map(destinations.map((folder) => [folder, planCopies(folder, inodes, preserve, wishes)]));

  const refiled: Refiled[] = [];
  const announced = [...plans].flatMap(([folder, plan]) => (announce(folder, source, plan) ? [folder] : []));
  try {
    await allOrNothing(destinations, async (file) => {
      for (const number of inodes.keys()) {
        await giveWay();
        if (!isUnmoved(number)) {
          if (verify?.(number) === false) continue;
          inodes.set(number, inodeOf(pathOf(number)) ?? '');
        }
        const sequences = retainSequences ? sequencesOf(source.sequences, number).filter((name) => name !== 'cur') : [];
        refiled.push({ number, to: file(pathOf(number), (folder) => plans.get(folder)?.get(number)?.to, sequences) });
      }
      await settle(destinations);
      const filed = refiled.map(({ number }) => number);
      if (!link) await removeFrom(tree, source, filed, { unlink, verify: isUnmoved });
    });
  } finally {
    for (const folder of announced) removeJournal(folder);
  }
  // A journal that a power cut brought back would have these links taken for half a refile.
  if (link) syncAll(announced);
  return refiled;
}

/** By source number. Each planned number is free, so whatever is found there after a crash came with this refile. */
function planCopies(
  folder: Folder,
  inodes: ReadonlyMap<number, string>,
  preserve: RefileOptions['preserve'],
  wishes: RefileOptions['wishes'],
): Map<number, PlannedCopy> {
  const plan = new Map<number, PlannedCopy>();
  const given = new Set<number>();
  const isFree = (number: number) =>
    !given.has(number) && folder.messages[indexFrom(folder.messages, number)] !== number;
  let next = nextNumber(folder);
  let last = { from: 0, to: 0 };
  for (const [from, inode] of inodes) {
    const wish = wishes?.get(from);
    let to = wish && isFree(wish) ? wish : next;
    // All from the last source's number up to the one that it was given is taken.
    if (preserve) for (to = from > last.from ? Math.max(from, last.to) : from; !isFree(to); ) to++;
    plan.set(from, { from, to, inode });
    given.add(to);
    last = { from, to };
    next = Math.max(next, to + 1);
  }
  return plan;
}

/** Returns whether the journal was written. */
function announce(folder: Folder, source: Folder, plan: ReadonlyMap<number, PlannedCopy>): boolean {
  if (plan.size === 0) return false;
  const copies = [...plan.values()];
  try {
    writeJournal(folder, { kind: 'refile', source: source.name, copies, highest: nextNumber(folder) - 1 });
    return true;
  } catch (error) {
    // Moving mail to the trash has to work on a full disk. Any other cause stops the first link too, and is told there.
    if (error instanceof MailhouseError) return false;
    throw error;
  }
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
type FileEverywhere = (
  path: string,
  leastIn?: (folder: LockedFolder) => number | undefined,
  sequences?: readonly string[],
) => number[];

/** If `work` fails, takes back the copies of every file that is still in its source. */
async function allOrNothing(destinations: readonly LockedFolder[], work: (file: FileEverywhere) => Promise<void>) {
  if (destinations.length === 0) throw new MailhouseError('invalid', 'no folder specified');
  const copies: Copy[] = [];
  try {
    await work((path, leastIn, sequences = []) => {
      const numbers = new Map<Folder, number>();
      for (const folder of new Set(destinations)) {
        const number = fileInto(folder, path, leastIn?.(folder));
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
  syncAll(folders);
  for (const folder of new Set(folders)) await folder.save();
}

function syncAll(folders: readonly Folder[]): void {
  for (const { name, path } of new Set(folders)) attempt(`unable to sync folder ${name}`, () => syncDirectory(path));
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
