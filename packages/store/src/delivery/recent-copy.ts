import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { folderExists, listMessages } from '../folders.ts';
import { openMessage } from '../message-file.ts';
import { haveSameBytes } from '../same-bytes.ts';
import { tolerate } from '../system-error.ts';
import type { Tree } from '../tree.ts';

/** More than can arrive between a step that was cut short and its repetition. */
const RECENT = 200;

/** The number under which an attempt that was cut short has stored the message already, if it has. */
export async function recentCopy(tree: Tree, folder: string, message: ByteSource): Promise<number | undefined> {
  const recent = folderExists(tree, folder) ? listMessages(tree, folder).slice(-RECENT) : [];
  for (const number of recent.reverse()) {
    const file = tolerate(['ENOENT', 'EACCES'], () => openMessage(tree, folder, number));
    if (file && (await haveSameBytes(file, message).finally(() => file.close()))) return number;
  }
  return undefined;
}
