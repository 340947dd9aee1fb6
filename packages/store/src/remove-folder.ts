import { lstatSync, readdirSync, rmdirSync, unlinkSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { changeContext, privateEntries, privateEntryName, readContext } from './context.ts';
import { directoryIdentity } from './folders.ts';
import { attempt } from './system-error.ts';
import { folderPath, type Tree } from './tree.ts';

/** Messages, backups, dot files and the `@` link that repl makes. */
const MH_FILE = /^(?:0*[1-9]\d*$|[.,]|@$)/;

/** Refuses the mail directory and a symbolic link. */
export function checkRemovable(tree: Tree, folder: string): void {
  const path = folderPath(tree, folder);
  if (directoryIdentity(path) === directoryIdentity(tree.root)) {
    throw new MailhouseError('refused', 'the mail directory itself cannot be removed');
  }
  if (attempt(`unable to remove folder ${folder}`, () => lstatSync(path)).isSymbolicLink()) {
    throw new MailhouseError(
      'refused',
      `folder ${folder} is a symbolic link; remove the link, or name what it leads to`,
    );
  }
}

/**
 * Removes a folder's messages and MH's other files for good, then the folder itself if that has emptied it.
 * Gives what had to stay, as 'folder/name'. `recurse` takes subfolders too, but never follows a symbolic link.
 */
export async function removeFolder(tree: Tree, folder: string, { recurse = false } = {}): Promise<string[]> {
  const path = folderPath(tree, folder);
  checkRemovable(tree, folder);
  const failure = `unable to remove folder ${folder}`;
  const kept: string[] = [];
  for (const entry of attempt(failure, () => readdirSync(path, { withFileTypes: true }))) {
    const name = `${folder}/${entry.name}`;
    if (entry.isDirectory() && recurse && !entry.name.startsWith('.')) {
      kept.push(...(await removeFolder(tree, name, { recurse })));
    } else if (!entry.isDirectory() && MH_FILE.test(entry.name)) {
      attempt(`unable to remove ${name}`, () => unlinkSync(`${path}/${entry.name}`));
    } else {
      kept.push(name);
    }
  }
  await forgetPrivateSequences(tree, folder);
  if (kept.length === 0) attempt(failure, () => rmdirSync(path));
  return kept;
}

/** Takes the folder's private sequences out of the context. Gives false if it had none. */
export async function forgetPrivateSequences(tree: Tree, folder: string): Promise<boolean> {
  const path = folderPath(tree, folder);
  const entries = privateEntries(await readContext(tree)).filter(({ directory }) => directory === path);
  await changeContext(tree, new Map(entries.map(({ sequence }) => [privateEntryName(sequence, path), undefined])));
  return entries.length > 0;
}
