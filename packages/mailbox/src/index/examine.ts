import { lstatSync, type Stats, statSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { limits } from '@mailhouse/core/limits';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { fieldValue, readHeader } from '@mailhouse/core/message/header';
import { digestOfKey, messageDigest } from '@mailhouse/core/message/key';
import { summarize, unreadableSummary } from '@mailhouse/core/message/summary';
import { readContentFields } from '@mailhouse/core/mime/part';
import { readEnvelope } from '@mailhouse/core/reading/envelope';
import { type MessageFile, openMessage } from '@mailhouse/store/message-file';
import type { Tree } from '@mailhouse/store/tree';

export interface Place {
  folder: string;
  number: number;
}

/** A message, and the file that held it when it was last looked at. */
export interface Located extends Place {
  key: string;
  inode: string;
}

/** Stats that never throw. A link that leads nowhere stands for itself. */
export function statOf(path: string): Stats | undefined {
  for (const stat of [statSync, lstatSync]) {
    try {
      const stats = stat(path, { throwIfNoEntry: false });
      if (stats) return stats;
    } catch {
      // A loop of links, or a directory that can't be searched.
    }
  }
  return undefined;
}

/** Changes whenever the file does. */
export function stampOf(stats: Stats | undefined): string {
  return stats ? `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}` : '';
}

/** Whether only the file's links or permissions changed between two stamps. */
export function haveSameBytes(stamp: string, other: string): boolean {
  return stamp.slice(0, stamp.lastIndexOf(':')) === other.slice(0, other.lastIndexOf(':'));
}

/** Reads what the index keeps of a message. One that can't be read still gets a row, named after its inode. */
export function examine(tree: Tree, { folder, number }: Place, stats: Stats) {
  const fileDate = Math.floor(stats.mtimeMs / 1000);
  let file: MessageFile | undefined;
  try {
    file = openMessage(tree, folder, number);
    const header = readHeader(file);
    const envelope = readEnvelope(header);
    const { type, parameters } = readContentFields(header, 'text/plain');
    return {
      digest: messageDigest(file, header),
      summary: summarize(file, header, envelope, fileDate),
      envelope,
      messageId: fieldValue(header, 'message-id', limits.fieldBytes)?.slice(0, 998),
      partialId: type === 'message/partial' ? parameters.find(({ name }) => /^id$/i.test(name))?.value : undefined,
    };
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    return { digest: unreadableDigest(String(stats.ino)), summary: unreadableSummary(reason, stats.size, fileDate) };
  } finally {
    file?.close();
  }
}

function unreadableDigest(inode: string): string {
  const source = bytesSource(Buffer.from(`\nunreadable ${inode}`));
  return messageDigest(source, readHeader(source));
}

/** Opens a message, unless another has taken its number. A file that still has the `stamp` given is not hashed. */
export function openVerified(
  tree: Tree,
  { folder, number, key, inode }: Located,
  stamp?: string,
): MessageFile | undefined {
  let file: MessageFile;
  try {
    file = openMessage(tree, folder, number);
  } catch (error) {
    if (error instanceof MailhouseError && error.kind === 'missing') return undefined;
    throw error;
  }
  let isSame = false;
  try {
    isSame =
      stamp === stampOf(file.stats) ||
      (String(file.stats.ino) === inode && messageDigest(file, readHeader(file)) === digestOfKey(key));
  } finally {
    if (!isSame) file.close();
  }
  return isSame ? file : undefined;
}

/** The check made just before acting on a file. `path` is where the message should be. */
export function isStillThere(tree: Tree, message: Located, path: string): boolean {
  if (digestOfKey(message.key) === unreadableDigest(message.inode)) return String(statOf(path)?.ino) === message.inode;
  const file = openVerified(tree, message);
  file?.close();
  return file !== undefined;
}

export const messageGone = () => new MailhouseError('missing', 'That message is no longer in the mailbox.');

/** Opens a message that another program may be renumbering at this moment. */
export async function openMoving<T extends Located>(tree: Tree, locate: () => Promise<T>) {
  for (let tries = 0; tries < 5; tries++) {
    const message = await locate();
    const file = openVerified(tree, message);
    if (file) return { file, message };
  }
  throw messageGone();
}
