import type { Stats } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { limits } from '@mailhouse/core/limits';
import { type ByteSource, bytesSource } from '@mailhouse/core/message/byte-source';
import { fieldValue, readHeader } from '@mailhouse/core/message/header';
import { type Digest, digestOfKey, type Key, messageDigest } from '@mailhouse/core/message/key';
import { type Summary, summarize, unreadableSummary } from '@mailhouse/core/message/summary';
import { readContentFields } from '@mailhouse/core/mime/part';
import { readEnvelope } from '@mailhouse/core/reading/envelope';
import { backupPath, type MessageFile, messagePath, openMessage, openMessageFile } from '@mailhouse/store/message-file';
import { confine, folderPath, type Tree } from '@mailhouse/store/tree';
import { fatalStage, guarded, harmlessPart, TOO_HEAVY } from '../reading/parse-guard.ts';
import { isAnnotated, printOf, unreadablePrint } from './print.ts';
import { fileKey, isUnwritten, readStamp, stampOf, statOf } from './stamp.ts';

export interface Place {
  folder: string;
  number: number;
}

/** A message, and the file that held it when it was last looked at. */
export interface Located extends Place {
  key: Key;
  stamp: string;
}

/** Whether a file is the message with this print and size, annotated since or before. */
export type AnnotationCheck = (other: { print: string; stamp: string }) => boolean;

/** Reads what the index keeps of a message. One that can't be read still gets a row, named after its inode. */
export function examine(tree: Tree, { folder, number }: Place, stats: Stats) {
  const fileDate = Math.floor(stats.mtimeMs / 1000);
  let file: MessageFile | undefined;
  try {
    file = openMessage(tree, folder, number);
    const opened = file;
    const { header, ...found } = guarded(file.stats, 'header', () => examineHeader(tree, { folder, number }, opened));
    const summaryOf = (source: ByteSource) => summarize(source, header, found.envelope, fileDate);
    const summary: Summary = fatalStage(file.stats)
      ? { ...guarded(file.stats, 'header', () => summaryOf(harmlessPart(opened))), size: file.size, warning: TOO_HEAVY }
      : guarded(file.stats, 'body', () => summaryOf(opened));
    return { ...found, summary };
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    const stamp = stampOf(stats);
    const summary = unreadableSummary(reason, stats.size, fileDate);
    const unknown = { envelope: undefined, messageId: undefined, partialId: undefined };
    return { stamp, digest: unreadableDigest(stamp), print: unreadablePrint(stamp), summary, ...unknown };
  } finally {
    file?.close();
  }
}

function examineHeader(tree: Tree, place: Place, file: MessageFile) {
  const header = readHeader(file);
  const envelope = readEnvelope(header);
  const { type, parameters } = readContentFields(header, 'text/plain');
  const { size } = file;
  const headerBytes = file.read(0, header.bodyStart);
  const print = printOf(file, header);
  const isAnnotationOf: AnnotationCheck = (other) => {
    const added = size - readStamp(other.stamp).size;
    if (added > 0) return isAnnotated(headerBytes, header, other.print, added);
    return added < 0 && backupIsAnnotated(tree, place, other.stamp, print, -added);
  };
  return {
    stamp: stampOf(file.stats),
    digest: messageDigest(file, header),
    print,
    isAnnotationOf,
    header,
    envelope,
    messageId: fieldValue(header, 'message-id', limits.fieldBytes)?.slice(0, 998),
    partialId: type === 'message/partial' ? parameters.find(({ name }) => /^id$/i.test(name))?.value : undefined,
  };
}

/** `anno -delete -noinplace` leaves the old file, which has the stamp given, as the backup of the new one. */
function backupIsAnnotated(
  tree: Tree,
  { folder, number }: Place,
  stamp: string,
  print: string,
  removed: number,
): boolean {
  let backup: MessageFile | undefined;
  try {
    backup = openMessageFile(confine(tree, backupPath(messagePath(tree, folder, number))));
    if (!isUnwritten(stamp, stampOf(backup.stats))) return false;
    const header = readHeader(backup);
    return isAnnotated(backup.read(0, header.bodyStart), header, print, removed);
  } catch (error) {
    if (error instanceof MailhouseError) return false;
    throw error;
  } finally {
    backup?.close();
  }
}

function unreadableDigest(stamp: string): Digest {
  const source = bytesSource(Buffer.from(`\nunreadable ${readStamp(stamp).inode}`));
  return messageDigest(source, readHeader(source));
}

/** A key for the file that is in a place now, for those who have no index. */
export function fileKeyAt(tree: Tree, { folder, number }: Place): Key | undefined {
  const stamp = stampOf(statOf(`${folderPath(tree, folder)}/${number}`));
  if (stamp === '') return undefined;
  let file: MessageFile | undefined;
  try {
    file = openMessage(tree, folder, number);
    return fileKey(messageDigest(file, readHeader(file)), stampOf(file.stats));
  } catch (error) {
    if (error instanceof MailhouseError) return fileKey(unreadableDigest(stamp), stamp);
    throw error;
  } finally {
    file?.close();
  }
}

/** Opens a message, unless another file has taken its number or its own has been written to since. */
export function openVerified(tree: Tree, { folder, number, key, stamp }: Located, { trustsStamp = false } = {}) {
  let file: MessageFile;
  try {
    file = openMessage(tree, folder, number);
  } catch (error) {
    if (error instanceof MailhouseError && error.kind === 'missing') return undefined;
    throw error;
  }
  let isSame = false;
  try {
    // A write within one tick of the clock leaves the same stamp.
    isSame =
      isUnwritten(stamp, stampOf(file.stats)) &&
      (trustsStamp ||
        fatalStage(file.stats) === 'header' ||
        messageDigest(file, readHeader(file)) === digestOfKey(key));
  } finally {
    if (!isSame) file.close();
  }
  return isSame ? file : undefined;
}

/** The check made just before acting on a file. `path` is where the message should be. */
export function isStillThere(tree: Tree, message: Located, path: string): boolean {
  const { key, stamp } = message;
  if (digestOfKey(key) === unreadableDigest(stamp)) return isUnwritten(stamp, stampOf(statOf(path)));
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
