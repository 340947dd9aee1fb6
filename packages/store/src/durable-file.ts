import { closeSync, fchmodSync, fsync, fsyncSync, openSync, rmSync, writeSync } from 'node:fs';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { giveWay } from './slices.ts';
import { tolerate } from './system-error.ts';

/** Our own files in a folder start with this. nmh passes over dot files. */
export const OWN_PREFIX = '.mailhouse-';
export const TEMPORARY_PREFIX = `${OWN_PREFIX}tmp-`;

/** How `link` fails where a file system, or its policy, allows no hard link. */
export const NO_LINK = ['EXDEV', 'EPERM', 'EMLINK', 'ENOTSUP', 'ENOSYS'];

const CHUNK_BYTES = 1024 * 1024;
const SYNCS_AT_ONCE = 64;

export function writeFully(fd: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; ) done += writeSync(fd, bytes, done, bytes.length - done, position + done);
}

/** Writes `chunks` one after another from `position`. */
export function writeChunks(fd: number, chunks: Iterable<Uint8Array>, position = 0): void {
  let at = position;
  for (const chunk of chunks) {
    writeFully(fd, chunk, at);
    at += chunk.length;
  }
}

/** As `writeChunks`, and syncs. Other work goes on meanwhile, because a large message keeps the disk busy for long. */
export async function writeAndSync(fd: number, chunks: Iterable<Uint8Array>, position = 0): Promise<void> {
  let at = position;
  for (const chunk of chunks) {
    if (at > position) await giveWay();
    writeFully(fd, chunk, at);
    at += chunk.length;
  }
  // For a small file, the trip to another thread takes longer than the sync.
  if (at - position <= CHUNK_BYTES) return fsyncSync(fd);
  await new Promise<void>((resolve, reject) => fsync(fd, (error) => (error ? reject(error) : resolve())));
}

export function* chunksOf(source: ByteSource, start = 0, end = source.size): Iterable<Uint8Array> {
  for (let at = start; at < end; at += CHUNK_BYTES) yield source.read(at, Math.min(at + CHUNK_BYTES, end));
}

export function temporaryPath(directory: string): string {
  return `${directory}/${TEMPORARY_PREFIX}${Date.now().toString(36)}${Math.random().toString(36).slice(2)}`;
}

/** Writes and syncs a hidden file in `directory`, and gives its path. On failure nothing is left. */
export function writeTemporaryFile(
  directory: string,
  chunks: Iterable<Uint8Array>,
  mode: number,
  { syncs = true } = {},
): string {
  const path = temporaryPath(directory);
  const fd = openSync(path, 'wx', 0o600);
  try {
    writeChunks(fd, chunks);
    // File systems such as FAT have no modes.
    tolerate(['EPERM', 'ENOTSUP'], () => fchmodSync(fd, mode));
    if (syncs) fsyncSync(fd);
    return path;
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  } finally {
    closeSync(fd);
  }
}

/** As `writeTemporaryFile`, for content of any size in a thread that others wait for. */
export async function writeLargeTemporaryFile(
  directory: string,
  chunks: Iterable<Uint8Array>,
  mode: number,
): Promise<string> {
  const path = temporaryPath(directory);
  const fd = openSync(path, 'wx', 0o600);
  try {
    tolerate(['EPERM', 'ENOTSUP'], () => fchmodSync(fd, mode));
    await writeAndSync(fd, chunks);
    return path;
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  } finally {
    closeSync(fd);
  }
}

/** Syncs several files at a time, which lets the file system put them in one commit. */
export async function syncFiles(paths: readonly string[]): Promise<void> {
  const { open } = await import('node:fs/promises');
  for (let at = 0; at < paths.length; at += SYNCS_AT_ONCE) {
    const syncs = paths.slice(at, at + SYNCS_AT_ONCE).map(async (path) => {
      const file = await open(path);
      await file.sync().finally(() => file.close());
    });
    await Promise.all(syncs);
  }
}

/** Makes the names in a directory survive a power cut. */
export function syncDirectory(path: string | Buffer): void {
  const fd = openSync(path, 'r');
  try {
    tolerate(['EINVAL', 'ENOTSUP'], () => fsyncSync(fd));
  } finally {
    closeSync(fd);
  }
}
