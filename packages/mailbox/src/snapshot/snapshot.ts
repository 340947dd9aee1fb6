import { realpathSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { MailhouseError } from '@mailhouse/core/errors';
import { directoryIdentity } from '@mailhouse/store/folders';
import { isBackupPath } from '@mailhouse/store/message-file';
import { errorCode, systemError } from '@mailhouse/store/system-error';
import { readTextFile } from '@mailhouse/store/text-file';
import type { Tree } from '@mailhouse/store/tree';
import { type Mount, openConfinedTree } from '../opening/owner.ts';
import { readRuleText } from '../rules/rule-storage.ts';
import { Leftovers } from '../transfer/leftovers.ts';
import { FileContents } from './file-contents.ts';
import { FolderLocks, HOLD_MS, YOUNG_MS } from './folder-locks.ts';
import { type Entry, Listing, TICK_MS } from './listing.ts';
import { byteName, type Named, type Piece, pathOf, type Snapshot, shownName } from './pieces.ts';

const ATTEMPTS = 3;
const NAME_BYTES_AT_ONCE = 128 * 1024;

function problem(what: string, error?: unknown): Piece {
  const explained = systemError(what, error);
  const text = explained !== error && explained instanceof Error ? explained.message : undefined;
  return { is: 'problem', text: text ?? (error instanceof Error ? `${what}: ${error.message}` : what) };
}

/** The mail directory, the profile and the rules, and nothing else of their owner's home. */
export function snapshotMailbox(mount: Mount): Snapshot {
  const tree = openConfinedTree(mount);
  const { root } = tree;
  if (!directoryIdentity(root)) throw new MailhouseError('missing', `${root} is missing, or can't be reached`);
  const problems: Piece[] = [];
  let rules = '';
  try {
    rules = readRuleText(mount.home);
  } catch (error) {
    problems.push(problem('the rules are left out', error));
  }
  async function* content() {
    yield* problems;
    yield* snapshotDirectory(root, tree, mount.isMounted ? undefined : new Leftovers());
  }
  const profile = readTextFile(tree.profilePath) ?? '';
  return { root, path: relative(mount.home, root), profile, rules, content: content() };
}

/**
 * A directory as it was at one moment. Most of it is read first, with no lock. Then it is listed until nothing more
 * has changed, since nmh moves files without a lock, while the folders of `tree` that do change are locked.
 */
export async function* snapshotDirectory(source: string, tree?: Tree, leftovers?: Leftovers): AsyncGenerator<Piece> {
  const contents = new FileContents(leftovers);
  let locks: FolderLocks | undefined;
  try {
    locks = tree && new FolderLocks(tree, source);
  } catch (error) {
    yield problem(`${source} was copied without its locks`, error);
  }
  let listing = new Listing(source);
  let isSettled = false;
  try {
    for (let attempt = 1; attempt <= ATTEMPTS && !isSettled; attempt++) {
      listing.refresh();
      yield* readFiles(listing, contents, YOUNG_MS);
      // A message that was annotated meanwhile shows only in a new listing.
      listing = new Listing(source, locks?.sequenceFile);
      isSettled = yield* settle(listing, contents, locks);
      locks?.release();
    }
  } finally {
    locks?.release();
  }
  yield* contents.flush();
  const entries = listing.entries.filter(
    (entry) => !locks?.isLockFile(entry) && !leftovers?.has(entry.name, entry.kind === 'directory'),
  );
  yield* nameAll(source, entries, contents);

  if (!isSettled) yield problem(`${source} never stopped changing, and may lack mail that was being moved`);
  for (const [folder, error] of locks?.faults ?? []) yield problem(`+${folder} was copied without its lock`, error);
  for (const [name, error] of listing.unreadable) yield problem(`${source}/${shownName(name)} can't be read`, error);
  yield { is: 'end' };
}

/** Returns whether the listing is that of one moment, with every file of it read. */
async function* settle(listing: Listing, contents: FileContents, locks?: FolderLocks): AsyncGenerator<Piece, boolean> {
  listing.refresh();
  for (const deadline = Date.now() + HOLD_MS; ; await setTimeout(TICK_MS)) {
    const isLate = Date.now() > deadline;
    const isCalm = (await locks?.calm(listing)) ?? true;
    yield* readFiles(listing, contents, isCalm || isLate ? 0 : YOUNG_MS);
    // A last listing that is not read would lack what has been moved or rewritten since this one.
    if (isLate) return false;
    if (!listing.refresh() && isCalm) return true;
  }
}

/** Reads those that are at least `age` old and have not been read. */
function* readFiles(listing: Listing, contents: FileContents, age: number): Generator<Piece> {
  const now = Date.now();
  for (const entry of listing.entries) {
    if (entry.kind !== 'file' || contents.numbers.has(entry.identity)) continue;
    if (contents.leftovers && isBackupPath(entry.name)) continue;
    if (Math.abs(now - entry.modifiedAt) < age) continue;
    try {
      if (!(yield* contents.read(pathOf(listing.root, entry.name), entry.identity))) listing.doubt(entry.name);
      listing.unreadable.delete(entry.name);
    } catch (error) {
      if (!errorCode(error)) throw error;
      listing.unreadable.set(entry.name, error);
    }
  }
}

function* nameAll(source: string, entries: Entry[], { numbers }: FileContents): Generator<Piece> {
  const roots = [source, directoryIdentity(source) ? realpathSync(source) : source].map(byteName);
  let names: Named[] = [];
  let length = 0;
  for (const entry of entries) {
    const file = entry.kind === 'file' ? numbers.get(entry.identity) : undefined;
    if (file !== undefined) names.push({ kind: 'file', name: entry.name, file });
    else if (entry.kind === 'directory') names.push(entry);
    else if (entry.kind === 'link') names.push({ ...entry, target: portableTarget(entry, roots) });
    length += 40 + entry.name.length + (entry.kind === 'link' ? entry.target.length : 0);
    if (length < NAME_BYTES_AT_ONCE) continue;
    yield { is: 'names', names };
    [names, length] = [[], 0];
  }
  yield { is: 'names', names };
}

/** A link within the directory is made relative, so that it holds wherever the copy lies. */
function portableTarget({ name, target }: { name: string; target: string }, roots: string[]): string {
  for (const root of roots) {
    const from = dirname(`${root}/${name}`);
    const to = resolve(from, target);
    if (`${to}/`.startsWith(`${root}/`)) return relative(from, to) || '.';
  }
  return target;
}
