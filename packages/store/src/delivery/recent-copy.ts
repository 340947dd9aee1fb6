import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { chunksOf } from '../durable-file.ts';
import { folderExists, listMessages } from '../folders.ts';
import { openMessage } from '../message-file.ts';
import { tolerate } from '../system-error.ts';
import type { Tree } from '../tree.ts';

/** More than can arrive between a step that was cut short and its repetition. */
const RECENT = 200;

function haveSameBytes(one: ByteSource, other: ByteSource): boolean {
  if (one.size !== other.size) return false;
  let at = 0;
  for (const chunk of chunksOf(one)) {
    if (Buffer.compare(chunk, other.read(at, at + chunk.length)) !== 0) return false;
    at += chunk.length;
  }
  return true;
}

/** The number under which an attempt that was cut short has stored the message already, if it has. */
export function recentCopy(tree: Tree, folder: string, message: ByteSource): number | undefined {
  const recent = folderExists(tree, folder) ? listMessages(tree, folder).slice(-RECENT) : [];
  return recent.findLast((number) => {
    const file = tolerate(['ENOENT', 'EACCES'], () => openMessage(tree, folder, number));
    try {
      return file !== undefined && haveSameBytes(file, message);
    } finally {
      file?.close();
    }
  });
}
