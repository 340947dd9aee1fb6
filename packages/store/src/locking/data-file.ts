import { existsSync, fdatasyncSync, fstatSync, ftruncateSync, readSync } from 'node:fs';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { writeFully } from '../durable-file.ts';
import { attempt } from '../system-error.ts';
import { decodeTextFile } from '../text-file.ts';
import type { Tree } from '../tree.ts';
import { type FileLock, type LockMethod, lockMethod } from './lock.ts';

// The context and the sequence files. nmh locks their inodes, so they are rewritten in place.

export function dataLockMethod(tree: Tree): LockMethod {
  return lockMethod(tree.profile.get('datalocking'));
}

export function readDataFile(lock: FileLock): string {
  return decodeTextFile(readDataBytes(lock));
}

export function readDataBytes(lock: FileLock): Uint8Array {
  if (!existsSync(lock.path)) return new Uint8Array();
  return attempt(`unable to read ${lock.path}`, () => {
    const bytes = Buffer.allocUnsafe(fstatSync(lock.descriptor()).size);
    return bytes.subarray(0, readSync(lock.descriptor(), bytes, 0, bytes.length, 0));
  });
}

/** After each system call the file reads as the old text or the new, because trailing spaces mean nothing in it. */
export function rewriteDataFile(lock: FileLock, text: string | Uint8Array): void {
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
    if (size > 0 && bytes.length > 0) writeFully(fd, bytes.length < size ? padded(bytes, size) : bytes, 0);
    if (bytes.length < size) ftruncateSync(fd, bytes.length);
    fdatasyncSync(fd);
  });
}

function padded(bytes: Uint8Array, length: number): Uint8Array {
  const result = Buffer.alloc(length, ' ');
  result.set(bytes);
  return result;
}
