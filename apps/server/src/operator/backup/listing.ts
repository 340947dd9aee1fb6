import { type BigIntStats, lstatSync, readdirSync, readlinkSync } from 'node:fs';
import { TEMPORARY_PREFIX } from '@mailhouse/store/durable-file';
import { errorCode, tolerate } from '@mailhouse/store/system-error';

/** A second change this soon may get the same time as the first. */
export const TICK_MS = 20;
export const GONE = ['ENOENT', 'ENOTDIR', 'EINVAL', 'ELOOP'];

/** Names are bytes, kept in strings as Latin-1, since one that is not UTF-8 must be copied too. */
export const byteName = (text: string) => Buffer.from(text).toString('latin1');
export const shownName = (name: string) => Buffer.from(name, 'latin1').toString();
export const pathOf = (root: string, name: string) => Buffer.from(`${byteName(root)}/${name}`, 'latin1');

export type Entry = { name: string } & (
  | { kind: 'file'; identity: string; size: number; modifiedAt: number }
  | { kind: 'directory'; mode: number }
  | { kind: 'link'; target: string }
);

/** Follows a file through renames, and changes with its content. */
export const identityOf = ({ dev, ino, birthtimeNs, size, mtimeNs }: BigIntStats) =>
  [dev, ino, birthtimeNs, size, mtimeNs].join();

/** The names under a directory. Once `refresh` finds nothing new, they are those of one moment. */
export class Listing {
  readonly unreadable = new Set<string>();
  #directories = new Map<string, { stamp: string | undefined; entries: Entry[] }>();

  constructor(private readonly root: string) {}

  /** Each directory comes before what it holds. */
  get entries(): Entry[] {
    return [...this.#directories.values()].flatMap(({ entries }) => entries);
  }

  /** Has the next `refresh` look at this name again. */
  doubt(name: string): void {
    const directory = this.#directories.get(name.slice(0, name.lastIndexOf('/') + 1));
    if (directory) directory.stamp = undefined;
  }

  /** Reads the directories that have changed, and says whether any had. */
  refresh(): boolean {
    const before = this.#directories;
    this.#directories = new Map();
    let hasChanged = false;
    const visit = (prefix: string) => {
      const stats = this.#read(prefix, (path) => lstatSync(path, { bigint: true }));
      const stamp = `${stats?.ino} ${stats?.ctimeNs}`;
      let directory = before.get(prefix);
      if (directory?.stamp !== stamp) {
        hasChanged = true;
        const isRecent = Math.abs(Date.now() - Number(stats?.ctimeMs)) < TICK_MS;
        const names = this.#read(prefix, (path) => readdirSync(path, 'latin1')) ?? [];
        const kept = names.filter((name) => !name.startsWith(TEMPORARY_PREFIX));
        directory = {
          stamp: isRecent ? undefined : stamp,
          entries: kept.flatMap((name) => this.#entry(prefix + name)),
        };
      }
      this.#directories.set(prefix, directory);
      for (const { kind, name } of directory.entries) if (kind === 'directory') visit(`${name}/`);
    };
    visit('');
    return hasChanged;
  }

  #entry(name: string): Entry[] {
    const stats = this.#read(name, (path) => lstatSync(path, { bigint: true }));
    if (stats?.isDirectory()) return [{ name, kind: 'directory', mode: Number(stats.mode) }];
    if (stats?.isFile()) {
      const [size, modifiedAt] = [Number(stats.size), Number(stats.mtimeMs)];
      return [{ name, kind: 'file', identity: identityOf(stats), size, modifiedAt }];
    }
    const target = stats?.isSymbolicLink() && this.#read(name, (path) => readlinkSync(path, 'latin1'));
    return target ? [{ name, kind: 'link', target }] : [];
  }

  #read<T>(name: string, read: (path: Buffer) => T): T | undefined {
    try {
      return tolerate(GONE, () => read(pathOf(this.root, name)));
    } catch (error) {
      if (errorCode(error) !== 'EACCES') throw error;
      this.unreadable.add(name);
      return undefined;
    }
  }
}
