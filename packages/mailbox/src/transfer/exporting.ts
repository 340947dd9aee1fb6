import { MailhouseError } from '@mailhouse/core/errors';
import { folderMbox } from '@mailhouse/store/export/folder-mbox';
import { treeArchive } from '@mailhouse/store/export/tree-archive';
import { folderExists } from '@mailhouse/store/folders';
import type { Tree } from '@mailhouse/store/tree';
import { type Bytes, bytesOf } from '../wire/streams.ts';
import { Leftovers } from './leftovers.ts';

export function exportFolder(tree: Tree, folder: string): Bytes {
  if (!folderExists(tree, folder)) throw new MailhouseError('missing', `There is no folder +${folder}.`);
  return bytesOf(folderMbox(tree, folder));
}

export function exportTree(tree: Tree, isMounted: boolean): Bytes {
  if (isMounted) return treeArchive(tree);
  const leftovers = new Leftovers();
  return treeArchive(tree, {
    leavesOut: (name, isDirectory) => leftovers.has(name, isDirectory),
    onBytes: (bytes) => leftovers.read(bytes),
  });
}
