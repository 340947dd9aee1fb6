import type { StoreAction } from '@mailhouse/core/delivery/safe-actions';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { isSequenceName } from '@mailhouse/core/sequences/sequence-name';
import { addMessage } from '../add-message.ts';
import { chunksOf } from '../durable-file.ts';
import { createFolder, folderExists } from '../folders.ts';
import { addMessagesToSequence } from '../sequence-change.ts';
import { folderPath, type Tree } from '../tree.ts';
import { recentCopy } from './recent-copy.ts';

export interface StoredMessage {
  folder: string;
  number: number;
}

/** The sequences that new mail joins. The web has one even if the profile names none. */
export function unseenSequences(tree: Tree): string[] {
  const names = wordsOf(tree.profile.get('Unseen-Sequence')).filter(isSequenceName);
  return names.length === 0 && tree.confined ? ['unseen'] : names;
}

export function inboxOf(tree: Tree): string {
  return tree.profile.get('Inbox') || 'inbox';
}

/** What rcvstore does. If it throws, no message was added. */
export async function storeMessage(
  tree: Tree,
  message: ByteSource,
  options: Omit<StoreAction, 'kind'> & { isPublic?: boolean | undefined; isRepeat?: boolean } = {},
): Promise<StoredMessage> {
  const { folder = inboxOf(tree), sequences = [], unseen = true, create = true, zero, isPublic } = options;
  prepareFolder(tree, folder, create);
  const earlier = options.isRepeat ? await recentCopy(tree, folder, message) : undefined;
  if (earlier) return { folder, number: earlier };
  const number = await addMessage(tree, folder, chunksOf(message), {
    marksOthers: zero,
    mark(locked, numbers) {
      for (const name of sequences) addMessagesToSequence(locked, name, numbers, { zero, isPublic });
      for (const name of unseen ? unseenSequences(tree) : []) addMessagesToSequence(locked, name, numbers);
    },
  });
  return { folder, number };
}

export function prepareFolder(tree: Tree, folder: string, create: boolean): void {
  if (create) createFolder(tree, folder);
  else if (!folderExists(tree, folder)) {
    throw new MailhouseError('missing', `folder ${folderPath(tree, folder)} doesn't exist`);
  }
}
