import { chmodSync, mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { MailhouseError } from '@mailhouse/core/errors';
import { syncDirectory } from '@mailhouse/store/durable-file';
import { errorCode, tolerate } from '@mailhouse/store/system-error';
import type { Tree } from '@mailhouse/store/tree';
import { FilePool } from './file-pool.ts';
import { lockFileTest, withTreeLocked } from './folder-locks.ts';
import { byteName, type Entry, GONE, Listing, pathOf, shownName, TICK_MS } from './listing.ts';

const ATTEMPTS = 3;
/** Well under the minute that a delivery waits for a lock. */
const HOLD_MS = 15_000;
/** A file as young as this could change again and keep its time. */
const YOUNG_MS = 2000;

export interface Copied {
  /** The SHA-256 of each file, by its name in the copy. */
  sums: Map<string, string>;
  /** What the copy lacks. */
  problems: string[];
  /** Symbolic links that lead out of the directory. They are copied, but not what they lead to. */
  outwardLinks: string[];
}

/**
 * Copies a directory as it was at one moment. Most of the copying comes first, with no lock. Then the folders of `tree`
 * are locked, and it is read until nothing more has changed, since nmh moves files without a lock.
 */
export async function copyDirectory(source: string, target: string, tree?: Tree): Promise<Copied> {
  mkdirSync(target, { recursive: true, mode: 0o700 });
  const pool = new FilePool(target);
  const problems: string[] = [];
  let listing = new Listing(source);

  const takeFiles = (before = Infinity) => {
    const changed = listing.entries.filter((entry) => {
      try {
        return (
          entry.kind === 'file' && entry.modifiedAt < before && !pool.take(pathOf(source, entry.name), entry.identity)
        );
      } catch (error) {
        if (errorCode(error) !== 'EACCES') throw error;
        listing.unreadable.add(entry.name);
        return false;
      }
    });
    for (const { name } of changed) listing.doubt(name);
  };
  const settle = async () => {
    listing = new Listing(source);
    for (const deadline = Date.now() + HOLD_MS; listing.refresh(); await setTimeout(TICK_MS)) {
      const isLate = Date.now() > deadline;
      takeFiles();
      if (isLate) return !listing.refresh();
    }
    return true;
  };

  try {
    let trouble: string | undefined;
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      listing.refresh();
      takeFiles(Date.now() - YOUNG_MS);
      try {
        trouble = (await (tree ? withTreeLocked(tree, settle) : settle())) ? undefined : 'it never stopped changing';
      } catch (error) {
        if (!(error instanceof MailhouseError)) throw error;
        trouble = error.message;
        // Only a folder that has just been renamed or removed is worth another try.
        if (error.kind !== 'missing') break;
      }
      if (!trouble) break;
    }
    if (trouble) {
      await settle();
      problems.push(`${source} was copied without its locks, and may lack mail that was being moved: ${trouble}`);
    }
    for (const name of listing.unreadable) problems.push(`${source}/${shownName(name)} can't be read`);
    await pool.sync();
    const isLockFile = tree ? lockFileTest(tree) : () => false;
    const entries = listing.entries.filter((entry) => !isLockFile(entry));
    return { problems, ...place(entries, pool, source, target) };
  } finally {
    pool.remove();
    syncDirectory(target);
  }
}

function place(entries: Entry[], pool: FilePool, source: string, target: string): Omit<Copied, 'problems'> {
  const sums = new Map<string, string>();
  const outwardLinks: string[] = [];
  const roots = [source, tolerate(GONE, () => realpathSync(source)) ?? source].map(byteName);
  for (const entry of entries) {
    const path = pathOf(target, entry.name);
    if (entry.kind === 'file') {
      const sum = pool.place(entry.identity, path);
      if (sum) sums.set(entry.name, sum);
    } else if (entry.kind === 'directory') {
      mkdirSync(path, 0o700);
      tolerate(['EPERM', 'ENOTSUP'], () => chmodSync(path, (entry.mode & 0o2777) | 0o700));
    } else {
      // A link within the directory is made relative, so that it holds wherever the copy lies.
      const [inward] = roots.flatMap((root) => {
        const from = dirname(`${root}/${entry.name}`);
        const to = resolve(from, entry.target);
        return `${to}/`.startsWith(`${root}/`) ? [relative(from, to) || '.'] : [];
      });
      if (!inward) outwardLinks.push(`${source}/${shownName(entry.name)}`);
      symlinkSync(Buffer.from(inward ?? entry.target, 'latin1'), path);
    }
  }
  for (const { kind, name } of entries) if (kind === 'directory') syncDirectory(pathOf(target, name));
  return { sums, outwardLinks };
}
