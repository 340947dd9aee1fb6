import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Tree } from './tree.ts';

// What things are taken to cost on disk. The figures are those of ext4, and the same everywhere, so that a quota
// means the same after a move to another disk.

export const BLOCK_BYTES = 4096;

/** The directory, and the first block of its sequence file. */
export const FOLDER_BYTES = 2 * BLOCK_BYTES;

/** An empty file still takes an inode. */
export const fileBytes = (size: number) => Math.max(1, Math.ceil(size / BLOCK_BYTES)) * BLOCK_BYTES;

/** What it costs to make those of these folders, and of their parents, that don't exist. */
export function newFolderBytes(tree: Pick<Tree, 'root'>, folders: readonly string[]): number {
  const missing = new Set<string>();
  for (const folder of folders) {
    const parts = folder.split('/');
    for (; parts.length > 0 && !existsSync(join(tree.root, parts.join('/'))); parts.pop()) missing.add(parts.join('/'));
  }
  return missing.size * FOLDER_BYTES;
}
