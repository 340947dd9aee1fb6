import { type BigIntStats, lstatSync, readdirSync, readlinkSync } from 'node:fs';
import { TEMPORARY_PREFIX } from '@mailhouse/store/durable-file';
import { errorCode, tolerate } from '@mailhouse/store/system-error';
import { pathOf } from './pieces.ts';

/** A second change this soon may get the same time as the first. */
export const TICK_MS = 20;
export const GONE = ['ENOENT', 'ENOTDIR', 'EINVAL', 'ELOOP'];

export type Entry = { name: string } & (
  | { kind: 'file'; identity: string; size: number; modifiedAt: number }
  | { kind: 'directory'; mode: number }
  | { kind: 'link'; target: string }
);

export interface Directory {
  /** Follows it through renames. */
  identity: string;
  stamp: string | undefined;
  changedAt: number;
  entries: Entry[];
}

/** Follows a file through renames, and changes with its content. */
export const identityOf = ({ dev, ino, birthtimeNs, size, mtimeNs }: BigIntStats) =>
  [dev, ino, birthtimeNs, size, mtimeNs].join();

/** The names under a directory. Once `refresh` finds nothing new, they are those of one moment. */
export class Listing {
  /** The error of each name that could not be read. */
  readonly unreadable = new Map<string, unknown>();
  /** By their names, each with a slash at its end. The top one's is empty. */
  directories = new Map<string, Directory>();

  /** `sequenceFile` is rewritten in place, which its directory's times don't show. */
  constructor(
    readonly root: string,
    private readonly sequenceFile?: string,
  ) {}

  /** Each directory comes before what it holds. */
  get entries(): Entry[] {
    return [...this.directories.values()].flatMap(({ entries }) => entries);
  }

  /** Has the next `refresh` look at this name again. */
  doubt(name: string): void {
    const directory = this.directories.get(name.slice(0, name.lastIndexOf('/') + 1));
    if (directory) directory.stamp = undefined;
  }

  /** Reads the directories that have changed, and says whether any had. */
  refresh(): boolean {
    const before = this.directories;
    this.directories = new Map();
    let hasChanged = false;
    const visit = (prefix: string) => {
      const stats = this.#stat(prefix);
      const sequences = this.#sequenceStats(prefix);
      const stamp = `${stats?.ino} ${stats?.ctimeNs} ${sequences?.ctimeNs}`;
      let directory = before.get(prefix);
      if (directory?.stamp !== stamp) {
        hasChanged = true;
        const changedAt = Math.max(Number(stats?.ctimeMs ?? 0), Number(sequences?.ctimeMs ?? 0));
        const isRecent = Math.abs(Date.now() - changedAt) < TICK_MS;
        const names = this.#read(prefix, (path) => readdirSync(path, 'latin1')) ?? [];
        const kept = names.filter((name) => !name.startsWith(TEMPORARY_PREFIX));
        directory = {
          identity: `${stats?.dev} ${stats?.ino}`,
          stamp: isRecent ? undefined : stamp,
          // A file server's clock may differ from ours.
          changedAt: directory ? Date.now() : changedAt,
          entries: kept.flatMap((name) => this.#entry(prefix + name)),
        };
      }
      this.directories.set(prefix, directory);
      for (const { kind, name } of directory.entries) if (kind === 'directory') visit(`${name}/`);
    };
    visit('');
    return hasChanged;
  }

  #entry(name: string): Entry[] {
    const stats = this.#stat(name);
    if (stats?.isDirectory()) return [{ name, kind: 'directory', mode: Number(stats.mode) }];
    if (stats?.isFile()) {
      const [size, modifiedAt] = [Number(stats.size), Number(stats.mtimeMs)];
      return [{ name, kind: 'file', identity: identityOf(stats), size, modifiedAt }];
    }
    const target = stats?.isSymbolicLink() && this.#read(name, (path) => readlinkSync(path, 'latin1'));
    return target ? [{ name, kind: 'link', target }] : [];
  }

  #sequenceStats(prefix: string): BigIntStats | undefined {
    if (!this.sequenceFile) return undefined;
    try {
      return lstatSync(pathOf(this.root, prefix + this.sequenceFile), { bigint: true, throwIfNoEntry: false });
    } catch {
      // If there is such a file, reading the directory's entries names it.
      return undefined;
    }
  }

  #stat(name: string): BigIntStats | undefined {
    return this.#read(name, (path) => lstatSync(path, { bigint: true, throwIfNoEntry: false }));
  }

  #read<T>(name: string, read: (path: Buffer) => T): T | undefined {
    try {
      return tolerate(GONE, () => read(pathOf(this.root, name)));
    } catch (error) {
      if (!errorCode(error)) throw error;
      this.unreadable.set(name, error);
      return undefined;
    }
  }
}
