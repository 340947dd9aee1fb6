import { lstatSync, readdirSync, readlinkSync, type Stats, statSync } from 'node:fs';
import { TEMPORARY_PREFIX } from '../durable-file.ts';
import { openMessageFile } from '../message-file.ts';
import { attempt, tolerate } from '../system-error.ts';
import type { Tree } from '../tree.ts';
import { type TarEntry, tarArchive } from './tar-archive.ts';

type EntryType = 'directory' | 'file' | 'link' | 'symlink';

interface ArchiveOptions {
  onEntry?(name: string, type: EntryType): void;
  /** Given the bytes of each file as they are read. */
  onBytes?(bytes: Uint8Array): void;
  /** Asked about hidden names only after the others of their directory. */
  leavesOut?: ((name: string, isDirectory: boolean) => boolean) | undefined;
}

/**
 * The whole mail directory as a tar archive that unpacks into `Mail`. A symbolic link is stored as a link and never
 * followed, so nothing from outside the tree gets in. The walk is our own because the library's fails on a message
 * that is removed meanwhile, and turns a backslash in a folder's name into a slash.
 */
export function treeArchive(
  tree: Tree,
  { onEntry, onBytes, leavesOut }: ArchiveOptions = {},
): AsyncIterable<Uint8Array> {
  const firstNames = new Map<string, string>();

  function entry(name: string, type: EntryType, { mode, mtime }: Stats, rest: Partial<TarEntry> = {}): TarEntry {
    onEntry?.(name, type);
    return { name, type, mode: mode & 0o7777, mtime, ...rest };
  }

  function* fileEntry(path: string, name: string): Generator<TarEntry> {
    const file = tolerate(['ENOENT'], () => openMessageFile(path, name));
    if (!file) return;
    try {
      const { stats, size } = file;
      const identity = `${stats.dev} ${stats.ino} ${size} ${stats.mtimeMs}`;
      const linkname = firstNames.get(identity);
      if (linkname) return yield entry(name, 'link', stats, { linkname });
      if (stats.nlink > 1) firstNames.set(identity, name);
      const read = (start: number, end: number) => {
        const bytes = file.read(start, end);
        onBytes?.(bytes);
        return bytes;
      };
      yield entry(name, 'file', stats, { content: { size, read } });
    } finally {
      file.close();
    }
  }

  function* entries(path: string, name: string, stat: (path: string) => Stats = lstatSync): Generator<TarEntry> {
    const read = <T>(action: () => T) => attempt(`unable to read ${name}`, () => tolerate(['ENOENT'], action));
    const stats = read(() => stat(path));
    if (stats && leavesOut?.(name, stats.isDirectory())) return;
    if (stats?.isFile()) yield* fileEntry(path, name);
    if (stats?.isSymbolicLink()) yield entry(name, 'symlink', stats, { linkname: read(() => readlinkSync(path)) });
    if (!stats?.isDirectory()) return;
    yield entry(`${name}/`, 'directory', stats);
    const children = read(() => readdirSync(path)) ?? [];
    if (leavesOut) children.sort((one, other) => Number(one.startsWith('.')) - Number(other.startsWith('.')));
    for (const child of children) {
      if (!child.startsWith(TEMPORARY_PREFIX)) yield* entries(`${path}/${child}`, `${name}/${child}`);
    }
  }

  return tarArchive(entries(tree.root, 'Mail', statSync));
}
