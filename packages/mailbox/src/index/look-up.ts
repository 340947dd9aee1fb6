import { digestOfKey } from '@mailhouse/core/message/key';
import type { Reference } from '@mailhouse/core/sync/operation';
import type { Entry, MessageTable, Twin } from './message-table.ts';
import { hasFileId } from './print.ts';
import { existedAt, fileKey } from './stamp.ts';
import type { TreeMirror } from './tree-mirror.ts';

/** The message that a reference names, as far as the index has looked at the tree. */
export function lookUp(mirror: TreeMirror, reference: Reference): Entry | undefined {
  const { messages } = mirror;
  const { key, folder, number, epoch } = reference;
  if (epoch === mirror.log.epoch) {
    const indexed = messages.withKey(key);
    const entry = indexed && mirror.refresh(indexed);
    return entry?.key === indexed?.key ? entry : undefined;
  }

  // Another index may have dealt the keys of twins differently. The nearest that may be meant is best.
  const there = number === undefined ? undefined : mirror.refresh({ folder, number });
  if (there && mayBeMeant(messages, reference, there)) return there;
  const rank = (twin: Twin) => Number(twin.folder === folder) + 2 * Number(isSurelyMeant(reference, twin));
  const holder = messages.withKey(key);
  const twins = [...(holder ? [holder] : []), ...messages.twinsOf(key, folder)].sort((a, b) => rank(b) - rank(a));
  const isFolderBehind = mirror.folders.get(folder)?.hasBacklog;
  for (const twin of twins) {
    if (isFolderBehind && (twin.folder !== folder || !(twin.key === key || isSurelyMeant(reference, twin)))) continue;
    const entry = mirror.refresh(twin);
    if (entry && mayBeMeant(messages, reference, entry)) return entry;
  }
  return undefined;
}

/** Whether the reference names the entry's very file. The first release made a suffix of the inode number. */
export function isSurelyMeant({ key, fileId }: Reference, entry: Twin): boolean {
  const digest = digestOfKey(entry.key);
  if (digestOfKey(key) !== digest) return false;
  if (fileId !== undefined) return hasFileId(entry, fileId);
  return key.startsWith(fileKey(digest, entry.stamp)) || key === `${digest}-${BigInt(entry.inode).toString(36)}`;
}

/** For a reference that this index is not known to have given out. */
export function mayBeMeant(messages: MessageTable, reference: Reference, entry: Entry): boolean {
  const { key, folder, number, epoch, fileId } = reference;
  if (digestOfKey(entry.key) !== digestOfKey(key)) return false;
  if (fileId !== undefined) return hasFileId(entry, fileId);
  const holder = messages.withKey(key);
  const known = holder ?? messages.former.withKey(key);
  if (!known || holder?.key === entry.key) return true;
  if (entry.folder !== folder) return false;
  if (entry.number === number && isSurelyMeant(reference, entry)) return true;

  const isIdentical = entry.print === known.print;
  const leftAt = 'leftAt' in known ? known.leftAt : known.movedAt;
  // A key without an epoch, as in a bookmark, is most likely this index's own.
  if (epoch === undefined) return isIdentical && holder !== undefined && leftAt === null && holder.folder !== folder;
  // What came after the key's message had left its place is another message.
  return leftAt === null || (isIdentical && existedAt(entry.stamp, leftAt));
}

/** Whether this index knows the key as that of another message, which has been moved or removed. */
export function namesOneThatLeft(messages: MessageTable, { key }: Reference, entry: Entry): boolean {
  const holder = messages.withKey(key);
  return holder ? holder.key !== entry.key && holder.movedAt !== null : messages.former.withKey(key) !== undefined;
}
