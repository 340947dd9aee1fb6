import { lstatSync, readdirSync, readlinkSync, type Stats, statSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { Header, type HeaderData } from 'tar/header';
import { Pax } from 'tar/pax';
import { chunksOf, TEMPORARY_PREFIX } from '../durable-file.ts';
import { openMessageFile } from '../message-file.ts';
import { attempt, tolerate } from '../system-error.ts';
import type { Tree } from '../tree.ts';

const BLOCK_BYTES = 512;

type EntryType = 'Directory' | 'File' | 'Link' | 'SymbolicLink';

/**
 * The whole mail directory as a tar archive that unpacks into `Mail`. A symbolic link is stored as a link and never
 * followed, so nothing from outside the tree gets in. The walk is our own because the library's stops short, with no
 * error, at hard links, and fails on a message that is removed meanwhile.
 */
export function* treeArchive(tree: Tree, onEntry?: (name: string, type: EntryType) => void): Generator<Uint8Array> {
  const firstNames = new Map<string, string>();

  function header(name: string, type: EntryType, { mode, mtime }: Stats, rest: HeaderData = {}): Uint8Array {
    onEntry?.(name, type);
    const data = { path: name, type, mode: mode & 0o7777, mtime, uid: 0, gid: 0, size: 0, ...rest };
    const block = Buffer.alloc(BLOCK_BYTES);
    const needsPax = new Header(data).encode(block);
    return needsPax ? Buffer.concat([new Pax(data).encode(), block]) : block;
  }

  function* fileEntry(path: string, name: string): Generator<Uint8Array> {
    const file = tolerate(['ENOENT'], () => openMessageFile(path, name));
    if (!file) return;
    try {
      const { stats, size } = file;
      const identity = `${stats.dev} ${stats.ino} ${size} ${stats.mtimeMs}`;
      const linkpath = firstNames.get(identity);
      if (linkpath) return yield header(name, 'Link', stats, { linkpath });
      if (stats.nlink > 1) firstNames.set(identity, name);
      yield header(name, 'File', stats, { size });
      let length = 0;
      for (const chunk of chunksOf(file)) {
        length += chunk.length;
        yield chunk;
      }
      if (length < size) throw new MailhouseError('system', `${name} changed while it was read; try again`);
      yield Buffer.alloc((BLOCK_BYTES - (size % BLOCK_BYTES)) % BLOCK_BYTES);
    } finally {
      file.close();
    }
  }

  function* entries(path: string, name: string, stat: (path: string) => Stats = lstatSync): Generator<Uint8Array> {
    const read = <T>(action: () => T) => attempt(`unable to read ${name}`, () => tolerate(['ENOENT'], action));
    const stats = read(() => stat(path));
    if (stats?.isFile()) yield* fileEntry(path, name);
    if (stats?.isSymbolicLink())
      yield header(name, 'SymbolicLink', stats, { linkpath: read(() => readlinkSync(path)) });
    if (!stats?.isDirectory()) return;
    yield header(`${name}/`, 'Directory', stats);
    for (const entry of read(() => readdirSync(path)) ?? []) {
      if (!entry.startsWith(TEMPORARY_PREFIX)) yield* entries(`${path}/${entry}`, `${name}/${entry}`);
    }
  }

  yield* entries(tree.root, 'Mail', statSync);
  yield Buffer.alloc(2 * BLOCK_BYTES);
}
