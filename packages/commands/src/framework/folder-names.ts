import { resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { createFolder, folderExists, listFolders } from '@mailhouse/store/folders';
import { folderPath } from '@mailhouse/store/tree';
import type { Session } from './session.ts';

/** The name of the folder typed as `+name`, `+./path`, `+/path` or `@subfolder`. The plus sign is optional. */
export function folderName(session: Session, word: string): string {
  const { tree, host } = session;
  const name = word.replace(/^[+@]/, '');
  if (word.startsWith('@')) return relativeName(session, resolve(`${folderPath(tree, session.currentFolder)}/${name}`));
  if (/^\.\.?(?:\/|$)/.test(name)) return host.resolvePath(name);
  return name.startsWith('/') ? resolve(name) : name.replace(/\/+$/, '');
}

/** The shortest name of the folder in the directory `path`. */
function relativeName({ tree }: Session, path: string): string {
  return path.startsWith(`${tree.root}/`) ? path.slice(tree.root.length + 1) : path;
}

/** The one folder on the command line, if there is one. */
export function givenFolder(session: Session, { folders }: { folders: readonly string[] }): string | undefined {
  if (folders.length > 1) throw new MailhouseError('invalid', 'only one folder at a time!');
  return folders[0] === undefined ? undefined : folderName(session, folders[0]);
}

/** The one folder on the command line, or else the current folder. */
export function chosenFolder(session: Session, args: { folders: readonly string[] }): string {
  return givenFolder(session, args) ?? session.currentFolder;
}

/** Makes a folder that does not exist, asking first unless `create` says what to do. */
export function ensureFolder(session: Session, folder: string, create?: boolean): void {
  if (folderExists(session.tree, folder)) return;
  if (!(create ?? session.confirm(`Create folder "${folderPath(session.tree, folder)}"? `))) {
    throw new MailhouseError('missing', `folder ${folder} does not exist`);
  }
  createFolder(session.tree, folder);
}

/** The folders below `parent`, with a warning for each that cannot be named. */
export function foldersBelow(session: Session, parent: string, options: Parameters<typeof listFolders>[2]): string[] {
  const onBadName = (folder: string) => session.warn(`the name of folder ${folder} is not UTF-8, continuing...`);
  const warn = (folder: string, limit: string) => session.warn(`folder ${folder} is past ${limit}, continuing...`);
  return listFolders(session.tree, parent, {
    ...options,
    onBadName,
    onPastLimit: session.tree.confined ? warn : undefined,
  });
}
