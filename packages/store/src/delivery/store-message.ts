import type { StoreAction } from '@mailhouse/core/delivery/safe-actions';
import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { wordsOf } from '@mailhouse/core/profile/profile';
import { isSequenceName } from '@mailhouse/core/sequences/sequence-name';
import { addMessage } from '../add-message.ts';
import { chunksOf, syncDirectory } from '../durable-file.ts';
import { changeFolder } from '../folder-access.ts';
import { createFolder, folderExists } from '../folders.ts';
import type { Marking } from '../message-batch.ts';
import { addMessagesToSequence } from '../sequence-change.ts';
import { attempt } from '../system-error.ts';
import { folderPath, type Tree } from '../tree.ts';
import { recentCopy } from './recent-copy.ts';
import { addInSharedCommit } from './shared-commit.ts';

/** A larger message is written in slices, and would keep the others of its commit waiting. */
const MOST_SHARING_BYTES = 1024 * 1024;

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
  const asNew = unseen ? unseenSequences(tree) : [];
  const mark: Marking = (locked, numbers) => {
    for (const name of sequences) addMessagesToSequence(locked, name, numbers, { zero, isPublic });
    for (const name of asNew) addMessagesToSequence(locked, name, numbers);
  };
  const earlier = options.isRepeat ? await recentCopy(tree, folder, message) : undefined;
  if (!earlier) {
    const mayShare = tree.confined && !zero && isPublic === undefined && message.size <= MOST_SHARING_BYTES;
    const number = mayShare
      ? await addInSharedCommit(tree, folder, message.read(0, message.size), [...sequences, ...asNew])
      : await addMessage(tree, folder, chunksOf(message), { marksOthers: zero, mark });
    return { folder, number };
  }
  // The earlier attempt may have got no further than the link.
  attempt(`unable to sync folder ${folder}`, () => syncDirectory(folderPath(tree, folder)));
  await changeFolder(tree, folder, (locked) => mark(locked, [earlier]), zero ? undefined : [earlier]);
  return { folder, number: earlier };
}

export function prepareFolder(tree: Tree, folder: string, create: boolean): void {
  if (create) createFolder(tree, folder);
  else if (!folderExists(tree, folder)) {
    throw new MailhouseError('missing', `folder ${folderPath(tree, folder)} doesn't exist`);
  }
}
