import { existsSync, realpathSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { sequenceFileName, sequenceFilePath } from '@mailhouse/store/folder';
import { readFolder } from '@mailhouse/store/folder-access';
import { isWritable } from '@mailhouse/store/folders';
import { JOURNAL_NAME } from '@mailhouse/store/journal/journal-file';
import { dataLockMethod } from '@mailhouse/store/locking/data-file';
import { type FileLock, isLocked, type LockMethod, lockIfFree } from '@mailhouse/store/locking/lock';
import { folderPath, type Tree } from '@mailhouse/store/tree';
import type { Directory, Entry, Listing } from './listing.ts';
import { byteName, shownName } from './pieces.ts';

/** Each lock takes a descriptor, and a process may have only 1,024. */
const MOST_HELD = 256;
/** Well under the minute that a delivery waits for a lock. */
export const HOLD_MS = 15_000;
/** A file as young as this could change again and keep its time. */
export const YOUNG_MS = 2000;

/**
 * Brings a tree to rest by locking the folders that are changing. A quiet folder needs no lock: if nobody held it
 * between two listings that are the same, no change to it was half made.
 */
export class FolderLocks {
  readonly sequenceFile: string;
  /** The error of each folder whose lock or journal can't be used. */
  readonly faults = new Map<string, unknown>();
  /** By the identity of the directory, which may be renamed meanwhile. */
  readonly #held = new Map<string, FileLock>();
  readonly #method: LockMethod;
  /** The mail directory's name in the listing. */
  readonly #prefix: string;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly tree: Tree,
    listed: string,
  ) {
    this.sequenceFile = byteName(basename(sequenceFileName(tree)));
    this.#method = dataLockMethod(tree);
    this.#prefix = byteName(relative(realpathSync(listed), realpathSync(tree.root))).replace(/.$/s, '$&/');
  }

  /** Whether no folder is in the middle of a change, and those that have just changed are kept from another. */
  async calm({ directories }: Listing): Promise<boolean> {
    const now = Date.now();
    const isYoung = ({ changedAt }: Directory) => Math.abs(now - changedAt) < YOUNG_MS;
    if (this.#held.size >= MOST_HELD) {
      const young = new Set([...directories.values()].filter(isYoung).map(({ identity }) => identity));
      for (const identity of this.#held.keys()) if (!young.has(identity)) this.#releaseOne(identity);
    }
    let isCalm = true;
    for (const [name, directory] of directories) {
      const folder = shownName(name.slice(this.#prefix.length, -1));
      if (!name.startsWith(this.#prefix) || /(?:^|\/)\.|[\r\n\ufffd]/.test(folder) || this.faults.has(folder)) continue;
      try {
        if (!(await this.#calmFolder(folder, directory.identity, isYoung(directory)))) isCalm = false;
      } catch (error) {
        // One that has just been renamed or removed shows in the next listing.
        if (existsSync(`${this.tree.root}/${folder}`)) this.faults.set(folder, error);
      }
    }
    return isCalm;
  }

  async #calmFolder(folder: string, identity: string, isYoung: boolean): Promise<boolean> {
    const { tree } = this;
    const directory = `${tree.root}/${folder}`;
    if (existsSync(`${directory}/${JOURNAL_NAME}`) && isWritable(directory)) {
      this.#releaseOne(identity);
      // A journal names inodes, which mean nothing in a copy. Reading its folder finishes it.
      if (!(await isLocked(sequenceFilePath(tree, folder), this.#method))) await readFolder(tree, folder);
      return false;
    }
    if (this.#held.has(identity)) return true;
    if (!isYoung) return !(await this.#isBusy(directory));
    const path = sequenceFilePath(tree, folder);
    const canLock = isWritable(folderPath(tree, folder)) && (!existsSync(path) || isWritable(path));
    if (!canLock) return !(await this.#isBusy(directory));
    const lock = this.#held.size < MOST_HELD && (await lockIfFree(path, this.#method, 0o666));
    if (!lock) return false;
    this.#held.set(identity, lock);
    // The snapshot stands still while its reader does, and the tree must not.
    this.#timer ??= setTimeout(() => this.release(), HOLD_MS).unref();
    return true;
  }

  async #isBusy(directory: string): Promise<boolean> {
    const path = `${directory}/${shownName(this.sequenceFile)}`;
    return existsSync(this.#method === 'dot' ? `${path}.lock` : path) && isLocked(path, this.#method);
  }

  #releaseOne(identity: string): void {
    const lock = this.#held.get(identity);
    this.#held.delete(identity);
    try {
      lock?.release();
    } catch {
      // The lock is let go all the same. At worst an empty sequence file stays.
    }
  }

  release(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    for (const identity of this.#held.keys()) this.#releaseOne(identity);
  }

  /** Tells the files that are there only to be locked. */
  isLockFile(entry: Entry): boolean {
    const { sequenceFile } = this;
    return entry.kind === 'file' && basename(entry.name) === (entry.size === 0 ? sequenceFile : `${sequenceFile}.lock`);
  }
}
