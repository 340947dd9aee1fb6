import { randomUUID } from 'node:crypto';
import { renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { chunksOf, OWN_PREFIX, syncDirectory, writeTemporaryFile } from '@mailhouse/store/durable-file';
import { openMessageFile } from '@mailhouse/store/message-file';
import { attempt, tolerate } from '@mailhouse/store/system-error';
import { confine, type Tree } from '@mailhouse/store/tree';
import { type Bytes, bytesOf, releasing } from '../wire/streams.ts';

/** A message that waits to be redistributed may be the only copy, so it waits in the tree. */
export function heldPath(tree: Tree, id: string): string {
  return confine(tree, join(tree.root, `${OWN_PREFIX}held-${id}`));
}

/** Gives the id. */
export function holdMessage(tree: Tree, message: ByteSource): string {
  const id = randomUUID();
  const path = heldPath(tree, id);
  attempt('unable to keep the message for redistribution', () => {
    renameSync(writeTemporaryFile(dirname(path), chunksOf(message), 0o600), path);
    syncDirectory(dirname(path));
  });
  return id;
}

export function readHeld(tree: Tree, id: string): Bytes | undefined {
  const file = tolerate(['ENOENT'], () => openMessageFile(heldPath(tree, id)));
  return file && releasing(bytesOf(chunksOf(file)), () => file.close());
}

export function dropHeld(tree: Tree, id: string): void {
  rmSync(heldPath(tree, id), { force: true });
}
