import { type FSWatcher, watch } from 'node:fs';
import { stampOf, statOf } from './examine.ts';

/** The kernel drops events when its queue overflows, so a long burst is not trusted to be complete. */
const MOST_EVENTS = 1000;
/** On a network file system a local change, which is reported, can hide a remote one, which is not. */
const RECHECK_MS = 60_000;

/**
 * Tells what changed in a directory. Events name the files, which saves reading a big folder again;
 * the directory's own stamp catches what they miss, and stands in where watching fails.
 */
export class DirectoryWatch {
  #watcher: FSWatcher | undefined;
  #inode: number | undefined;
  #stamp: string | undefined;
  #names = new Set<string>();
  #recheckAt = Number.POSITIVE_INFINITY;

  constructor(
    private readonly path: string,
    private readonly onEvent: () => void,
  ) {}

  get hasEvents(): boolean {
    return this.#names.size > 0;
  }

  note(name: string): void {
    if (this.#names.size <= MOST_EVENTS) this.#names.add(name);
  }

  /** Has the next `take` give `all`. */
  doubt(): void {
    this.#stamp = undefined;
  }

  /** The names that changed since the last call, or `all`. With `thorough`, events are not taken on trust. */
  take(thorough: boolean): Set<string> | 'all' {
    const stats = statOf(this.path);
    if (stats?.ino !== this.#inode) this.#start(stats?.ino);
    const names = this.#names;
    const stamp = stampOf(stats);
    const moved = stamp !== this.#stamp;
    const isDoubtful =
      this.#stamp === undefined ||
      names.size > MOST_EVENTS ||
      (moved && (thorough || names.size === 0)) ||
      this.#recheckAt <= (thorough ? Number.MAX_VALUE : Date.now());
    this.#names = new Set();
    this.#stamp = stamp;

    if (isDoubtful) this.#recheckAt = Number.POSITIVE_INFINITY;
    else if (moved) this.#recheckAt = Math.min(this.#recheckAt, Date.now() + RECHECK_MS);
    return isDoubtful ? 'all' : names;
  }

  #start(inode: number | undefined): void {
    this.close();
    this.#inode = inode;
    this.#stamp = undefined;
    try {
      this.#watcher = watch(this.path, { persistent: false }, (_, name) => {
        if (name) this.note(name);
        this.onEvent();
      }).on('error', () => this.close());
    } catch {
      // Gone, unreadable or out of watches: the stamp still tells.
    }
  }

  close(): void {
    this.#watcher?.close();
    this.#watcher = undefined;
  }
}
