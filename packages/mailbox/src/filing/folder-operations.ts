import { lstatSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { isFixedFolder, isWithin, renamingFault } from '@mailhouse/core/sync/folder-name';
import type { FolderOperation } from '@mailhouse/core/sync/operation';
import { renameInContext } from '@mailhouse/store/context';
import { syncDirectory } from '@mailhouse/store/durable-file';
import { sequenceFileName } from '@mailhouse/store/folder';
import { changeFolder } from '@mailhouse/store/folder-access';
import { listEntries } from '@mailhouse/store/folder-entries';
import { createFolder } from '@mailhouse/store/folders';
import { isBackupPath } from '@mailhouse/store/message-file';
import { packFolder } from '@mailhouse/store/pack';
import { checkRemovable } from '@mailhouse/store/remove-folder';
import { giveWay } from '@mailhouse/store/slices';
import { attempt } from '@mailhouse/store/system-error';
import { folderPath, type Tree } from '@mailhouse/store/tree';
import type { TreeMirror } from '../index/tree-mirror.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import { renameWithRules } from '../rules/renamed-folder.ts';
import { checkFolderName } from './filing.ts';

const refusal = (reason: string) => new MailhouseError('refused', reason);

export async function applyToFolder(parts: MailboxParts, operation: FolderOperation): Promise<void> {
  await parts.index.use(async (mirror) => {
    await mirror.update('thorough');
    await act(parts, mirror, operation);
    await mirror.update('thorough');
  });
  // The folder is renamed by now, whatever becomes of this.
  if (operation.type === 'rename-folder') await renameInContext(parts.tree, operation).catch(parts.logFault);
}

async function act(
  { tree, owner }: MailboxParts,
  { folders, shape }: TreeMirror,
  operation: FolderOperation,
): Promise<void> {
  const { type, folder } = operation;
  const mirrored = folders.get(folder);
  if (type === 'make-folder') {
    if (mirrored) return;
    checkFolderName(tree, folder);
    return createFolder(tree, folder);
  }
  if (!mirrored) {
    // As it is after a crash between the change and its record.
    if (type === 'remove-folder' || (type === 'rename-folder' && folders.has(operation.to))) return;
    throw new MailhouseError('missing', `The folder ${folder} was renamed or removed in the meantime.`);
  }
  if (type === 'pack-folder') {
    const moves = await changeFolder(tree, folder, (locked) => packFolder(tree, locked));
    for (const move of moves) {
      for (const number of move) mirrored.revisit(number);
      await giveWay();
    }
    return;
  }
  if (isFixedFolder(owner.layout, folder)) throw refusal(`The folder ${folder} has to stay: the profile relies on it.`);
  if (type === 'rename-folder') rename(tree, owner.home, folder, operation.to, shape.namesWithin(folder));
  else await removeIfEmpty(tree, folder);
}

function rename(tree: Tree, home: string, folder: string, to: string, within: Iterable<string>): void {
  checkFolderName(tree, to);
  const fault = renamingFault(folder, to, within);
  if (fault) throw new MailhouseError('limit', `${folder} is not renamed: ${fault}.`);
  const [source, target] = [folderPath(tree, folder), folderPath(tree, to)];
  attempt(`unable to rename folder ${folder}`, () => {
    if (lstatSync(target, { throwIfNoEntry: false })) throw refusal(`${folder} is not renamed: ${to} exists.`);
    if (isWithin(to, folder)) throw refusal(`The folder ${folder} can't be moved into itself.`);
    if (lstatSync(source).isSymbolicLink()) throw refusal(`${folder} is a symbolic link. Rename it in the terminal.`);
    renameWithRules(tree, home, { folder, to }, () => {
      if (to.includes('/')) createFolder(tree, dirname(to));
      renameSync(source, target);
    });
    for (const path of new Set([dirname(source), dirname(target)])) syncDirectory(path);
  });
}

/** No message is ever unlinked, so one that arrives at this very moment only makes the removal fail. */
async function removeIfEmpty(tree: Tree, folder: string): Promise<void> {
  checkRemovable(tree, folder);
  const { messages, otherFiles } = await listEntries(tree, folder);
  const sequenceFile = sequenceFileName(tree);
  const isLeftover = (name: string) => name === sequenceFile || isBackupPath(name);
  if (messages.length > 0 || !otherFiles.every(isLeftover)) {
    throw refusal(`The folder ${folder} is not removed: it holds ${messages.length > 0 ? 'mail' : 'other files'}.`);
  }
  const path = folderPath(tree, folder);
  const failure = `unable to remove folder ${folder}`;
  for (const name of otherFiles) {
    attempt(failure, () => rmSync(`${path}/${name}`, { force: true }));
    await giveWay();
  }
  attempt(failure, () => rmdirSync(path));
}
