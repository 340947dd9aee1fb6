import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { digestOfKey } from '@mailhouse/core/message/key';
import type { MessageFile } from '@mailhouse/store/message-file';
import { haveSameBytes } from '@mailhouse/store/same-bytes';
import { giveWay } from '@mailhouse/store/slices';
import type { Tree } from '@mailhouse/store/tree';
import { type Located, openVerified } from './examine.ts';
import type { Entry } from './message-table.ts';
import { bodyHash, headerHash } from './print.ts';
import type { TreeMirror } from './tree-mirror.ts';

/** Undefined if the message has moved, or can't be read. */
async function whileOpen<T>(tree: Tree, message: Located, use: (file: MessageFile) => Promise<T>) {
  let file: MessageFile | undefined;
  try {
    file = openVerified(tree, message);
    return file && (await use(file));
  } catch (error) {
    if (error instanceof MailhouseError) return undefined;
    throw error;
  } finally {
    file?.close();
  }
}

export async function firstIdentical(tree: Tree, message: ByteSource, candidates: readonly Located[]) {
  for (const candidate of candidates) {
    await giveWay();
    if (await whileOpen(tree, candidate, (file) => haveSameBytes(message, file))) return candidate;
  }
  return undefined;
}

/** A message with all the bytes of `entry`, in a folder or outside it. A link to the same file is preferred. */
export async function identicalCopy(
  tree: Tree,
  mirror: TreeMirror,
  entry: Entry,
  where: 'in' | 'outside',
  folder: string,
): Promise<Located | undefined> {
  const { messages } = mirror;
  const isSame = (copy: Entry) => mirror.refresh(copy)?.print === entry.print;
  // Each that is not as the index had it is corrected by the look, so the next round finds others.
  for (
    let some = messages.sharing(entry, where, folder);
    some.length > 0;
    some = messages.sharing(entry, where, folder)
  ) {
    const copy = some.find(isSame);
    if (copy) return mirror.refresh(copy);
    if (some.every((each) => messages.at(each)?.content === entry.content)) break;
    await giveWay();
  }
  if (bodyHash(entry.print) !== undefined) return undefined;

  const twins = messages.alike(digestOfKey(entry.key), headerHash(entry.print));
  const candidates = twins.filter((twin) => (twin.folder === folder) === (where === 'in'));
  return candidates.length > 0 ? whileOpen(tree, entry, (file) => firstIdentical(tree, file, candidates)) : undefined;
}
