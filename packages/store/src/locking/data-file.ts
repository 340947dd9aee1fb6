import { existsSync, fdatasyncSync, fstatSync, ftruncateSync } from 'node:fs';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { BLOCK_BYTES } from '../disk-cost.ts';
import { writeFully } from '../durable-file.ts';
import { attempt } from '../system-error.ts';
import { decodeTextFile } from '../text-file.ts';
import type { Tree } from '../tree.ts';
import { type FileLock, type LockMethod, lockMethod } from './lock.ts';
import { readAgain } from './read-again.ts';

// The context and the sequence files. nmh locks their inodes, so they are rewritten in place.

export function dataLockMethod(tree: Tree): LockMethod {
  return lockMethod(tree.profile.get('datalocking'));
}

export function readDataFile(lock: FileLock): string {
  return decodeTextFile(readDataBytes(lock));
}

export function readDataBytes(lock: FileLock, known?: Uint8Array): Uint8Array {
  if (!existsSync(lock.path)) return new Uint8Array();
  return attempt(`unable to read ${lock.path}`, () => readAgain(lock.descriptor(), known));
}

/**
 * After each system call the file reads as the old text or the new, because trailing spaces mean nothing in it.
 * Given the bytes that were read under this lock, it leaves alone the blocks before the first change.
 */
export function rewriteDataFile(lock: FileLock, text: string | Uint8Array, old: Uint8Array = new Uint8Array()): void {
  attempt(`unable to write ${lock.path}`, () => {
    const fd = lock.descriptor();
    const bytes = typeof text === 'string' ? encodeLossless(text) : text;
    const { size } = fstatSync(fd);
    try {
      // Claim the space first: a full disk must leave the old text whole.
      if (size === 0) writeFully(fd, bytes, 0);
      else if (bytes.length > size) writeFully(fd, padded(new Uint8Array(), bytes.length - size), size);
    } catch (error) {
      ftruncateSync(fd, size);
      throw error;
    }
    if (size > 0 && bytes.length > 0) {
      const start = old.length === size ? firstChangedBlock(old, bytes) : 0;
      writeFully(fd, padded(bytes.subarray(start), Math.max(size, bytes.length) - start), start);
    }
    if (bytes.length < size) ftruncateSync(fd, bytes.length);
    fdatasyncSync(fd);
  });
}

function firstChangedBlock(old: Uint8Array, bytes: Uint8Array): number {
  for (let at = 0; ; at += BLOCK_BYTES) {
    const end = at + BLOCK_BYTES;
    if (end > old.length || Buffer.compare(old.subarray(at, end), bytes.subarray(at, end)) !== 0) return at;
  }
}

function padded(bytes: Uint8Array, length: number): Uint8Array {
  const result = Buffer.alloc(length, ' ');
  result.set(bytes);
  return result;
}
