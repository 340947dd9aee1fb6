import { type FSWatcher, type Stats, statfsSync, watch } from 'node:fs';
import { platform } from 'node:os';
import { basename } from 'node:path';
import { stampOf, statOf } from './stamp.ts';
import { countEvent, enrol } from './watch-rounds.ts';

/** Past this many names, listing the directory is no dearer than remembering them. */
const MOST_NAMES = 5000;
/** On a network file system a local change, which is reported, can hide a remote one, which is not. */
const RECHECK_MS = 60_000;

/** The file systems that only this machine's kernel changes, by their numbers in Linux's statfs(2). */
const LOCAL_TYPES = new Set(
  Object.values({
    ext: 0xef53,
    xfs: 0x58465342,
    btrfs: 0x9123683e,
    zfs: 0x2fc12fc1,
    f2fs: 0xf2f52010,
    bcachefs: 0xca451a4e,
    tmpfs: 0x01021994,
    overlay: 0x794c7630,
  }),
);

const identityOf = (stats: Stats | undefined) => stats && `${stats.dev}:${stats.ino}`;

export interface WatchListener {
  /** There is something to `take`. */
  due(): void;
  /** Whether changes may go unreported from now on. */
  silent(isSilent: boolean): void;
}

/**
 * Tells what changed in a directory. Events name the files, which saves reading a big folder again;
 * the directory's own stamp catches what they miss, and stands in where there are none.
 */
export class DirectoryWatch {
  /** The same for every path to one directory. As of the last `take`. */
  identity: string | undefined;
  #watcher: FSWatcher | undefined;
  #isSilent = true;
  #isClosed = false;
  #favour: 'always' | 'if silent' | undefined;
  /** Undefined when the next `take` has to give `all`. */
  #stamp: string | undefined;
  #innerStamp: string | undefined;
  #names = new Set<string>();
  #mayHaveLostEvents = false;
  /** When a change was first taken on the word of its events, since the last `all`. */
  #trustedSince: number | undefined;

  constructor(
    private readonly path: string,
    private readonly listener: WatchListener,
    /** A file in it that is rewritten in place, which does not move the directory's stamp. */
    private readonly inner?: string,
  ) {}

  /** The names that `take` would give, unless it is sure to give `all`. */
  get pending(): ReadonlySet<string> | undefined {
    return this.#stamp === undefined ? undefined : this.#names;
  }

  note(name: string): void {
    if (this.#names.size < MOST_NAMES) this.#names.add(name);
    else this.#stamp = undefined;
    this.listener.due();
  }

  /** Has the next `take` give `all`. */
  doubt(): void {
    this.#stamp = undefined;
    this.listener.due();
  }

  distrust(): void {
    this.#mayHaveLostEvents = true;
    this.listener.due();
  }

  /** With `thorough`, a change that was taken on the word of its events is looked at again. */
  check(thorough = false): void {
    const hasMoved = stampOf(statOf(this.path)) !== this.#stamp || this.#readInnerStamp() !== this.#innerStamp;
    if (hasMoved || this.#needsRecheck(thorough)) this.listener.due();
  }

  #needsRecheck(isForced: boolean): boolean {
    if (this.#trustedSince === undefined) return false;
    return isForced || (this.#isSilent && Date.now() - this.#trustedSince >= RECHECK_MS);
  }

  #readInnerStamp(): string | undefined {
    return this.inner && stampOf(statOf(`${this.path}/${this.inner}`));
  }

  /** The names that changed since the last call, or `all`. With `thorough`, a silent directory's events prove nothing. */
  take(thorough: boolean): Set<string> | 'all' {
    let stats = statOf(this.path);
    const names = this.#names;
    const isWary = this.#mayHaveLostEvents || (thorough && this.#isSilent);
    const hasMoved = stampOf(stats) !== this.#stamp;
    const isDoubtful =
      this.#stamp === undefined ||
      identityOf(stats) !== this.identity ||
      (hasMoved && (isWary || names.size === 0)) ||
      this.#needsRecheck(isWary);
    if (isDoubtful) {
      // A directory that was removed and made again may have the same inode, and its old watch is dead.
      this.#start();
      stats = statOf(this.path);
      this.#trustedSince = undefined;
    } else if (hasMoved) this.#trustedSince ??= Date.now();

    const innerStamp = this.#readInnerStamp();
    if (this.inner && (isWary || innerStamp !== this.#innerStamp)) names.add(this.inner);
    this.identity = identityOf(stats);
    this.#stamp = stampOf(stats);
    this.#innerStamp = innerStamp;
    this.#names = new Set();
    this.#mayHaveLostEvents = false;
    return isDoubtful ? 'all' : names;
  }

  #start(): void {
    this.#watcher?.close();
    this.#watcher = undefined;
    const ownName = basename(this.path);
    try {
      this.#watcher = watch(this.path, { persistent: false }, (_, name) => {
        countEvent();
        // That is the name under which Node reports that the directory itself was moved or removed.
        if (name && name !== ownName) this.note(name);
        else this.doubt();
      }).on('error', () => this.#setSilent(true));
      this.#setSilent(platform() !== 'linux' || !LOCAL_TYPES.has(statfsSync(this.path).type));
    } catch {
      // Gone, unreadable or out of watches: the stamp still tells.
      this.#setSilent(true);
    }
  }

  #setSilent(isSilent: boolean): void {
    this.#isSilent = isSilent;
    this.listener.silent(isSilent);
    this.favour(this.#favour);
  }

  /** Has its stamp checked more often than the others', or with undefined no longer. */
  favour(when: 'always' | 'if silent' | undefined): void {
    this.#favour = when;
    if (this.#isClosed) return;
    if (when === 'always' || (when && this.#isSilent)) enrol(this, 'favoured');
    else enrol(this, this.#isSilent ? 'silent' : 'reporting');
  }

  close(): void {
    this.#isClosed = true;
    this.#watcher?.close();
    enrol(this, undefined);
  }
}
