import { directoryIdentity, listMessages } from './folders.ts';
import { type MessageFile, messagePath, openMessage } from './message-file.ts';
import { tolerate } from './system-error.ts';
import type { Tree } from './tree.ts';

/** Each message of a folder, open until the next is asked for. One that has gone since the listing is passed over. */
export function* folderMessageFiles(tree: Tree, folder: string): Generator<MessageFile> {
  for (const number of listMessages(tree, folder)) {
    if (directoryIdentity(messagePath(tree, folder, number))) continue;
    const file = tolerate(['ENOENT'], () => openMessage(tree, folder, number));
    if (!file) continue;
    try {
      yield file;
    } finally {
      file.close();
    }
  }
}
