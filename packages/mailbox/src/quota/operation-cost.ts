import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Operation } from '@mailhouse/core/sync/operation';
import { fileBytes, newFolderBytes } from '@mailhouse/store/disk-cost';
import { giveWay } from '@mailhouse/store/slices';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import type { Purpose } from './claim.ts';

/** The most that one message adds to a line of a sequence file, by joining it or by splitting a range. */
const MEMBER_BYTES = 16;

export const markingBytes = (sequences: readonly string[], messages: number) =>
  sequences.reduce((sum, name) => sum + name.length + messages * MEMBER_BYTES, 0);

/** Each link counts as a whole copy, so that deleting any one message frees what it shows. */
export async function copyBytes(paths: Iterable<string>): Promise<number> {
  let bytes = 0;
  for (const path of paths) {
    bytes += fileBytes(statSync(path, { throwIfNoEntry: false })?.size ?? 0);
    await giveWay();
  }
  return bytes;
}

/** What an operation may add to the tree. Reading, flagging, moving and deleting cost nothing, and so always work. */
export async function operationCost(
  { tree, owner, locator }: MailboxParts,
  operation: Operation,
): Promise<{ purpose: Purpose; bytes: number }> {
  const tidying = (bytes: number) => ({ purpose: 'tidying' as const, bytes });
  const { trash, unseen } = owner.layout;
  switch (operation.type) {
    case 'make-folder':
      return tidying(newFolderBytes(tree, [operation.folder]));
    case 'rename-folder':
      return tidying(newFolderBytes(tree, [dirname(operation.to)]));
    case 'mark': {
      const named = [...operation.add, ...operation.remove].filter((name) => ![...unseen, 'flagged'].includes(name));
      return tidying(markingBytes(named, operation.messages.length));
    }
    case 'refile': {
      const { to, link, messages } = operation;
      const folder = to === trash ? 0 : newFolderBytes(tree, [to]);
      if (!link) return tidying(folder);
      const found = [...(await locator.findAll(messages)).values()];
      const paths = found.flatMap((entry) => (entry ? `${tree.root}/${entry.folder}/${entry.number}` : []));
      return { purpose: 'mail', bytes: folder + (await copyBytes(paths)) };
    }
    default:
      return tidying(0);
  }
}
