import { accessSync, chmodSync, constants, mkdirSync, readdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { folderSizeFault } from '@mailhouse/core/sync/folder-name';
import { attempt, errorCode, systemError, tolerate } from './system-error.ts';
import { confine, folderPath, protection, type Tree } from './tree.ts';

const MESSAGE_NAME = /^[1-9]\d{0,14}$/;
export const UNREACHABLE = ['ENOENT', 'ENOTDIR', 'EACCES', 'ELOOP'];

export interface FolderListing {
  /** Ascending. */
  messages: number[];
  /** The names of everything else, dot files and backups included. */
  otherFiles: string[];
}

/** The number of the message that a file of this name is, if it is one. */
export const messageNumber = (name: string) => (MESSAGE_NAME.test(name) ? Number(name) : undefined);

export function listFolder(tree: Tree, folder: string): FolderListing {
  const path = folderPath(tree, folder);
  const numbers: number[] = [];
  const otherFiles: string[] = [];
  for (const name of attempt(`unable to read folder ${folder}`, () => readdirSync(path))) {
    if (MESSAGE_NAME.test(name)) numbers.push(Number(name));
    else otherFiles.push(name);
  }
  return { messages: Array.from(Float64Array.from(numbers).sort()), otherFiles };
}

/** Ascending. */
export function listMessages(tree: Tree, folder: string): number[] {
  return listFolder(tree, folder).messages;
}

interface ListOptions {
  /** Whether a directory of this name is a folder. By default any is, unless it starts with a dot. */
  isFolderName?: (name: string) => boolean;
  /** Whether to look inside a folder that has been found. By default always. */
  descends?: (folder: string) => boolean;
  /** Told of each directory that is left out because its name is not UTF-8. */
  onBadName?: (folder: string) => void;
  /** If given, a folder that is past the limits of the app is left out, with all below it, and this is told why. */
  onPastLimit?: ((folder: string, limit: string) => void) | undefined;
}

/** The folders below `parent` (all, by default) as 'a' and 'a/b', each before its own subfolders, in byte order. */
export function listFolders(tree: Tree, parent = '', options: ListOptions = {}): string[] {
  const { isFolderName = (name) => !name.startsWith('.'), descends = () => true, onBadName, onPastLimit } = options;
  const found: string[] = [];
  const visit = (folder: string, above: readonly string[]) => {
    const limit = onPastLimit && folderSizeFault(folder);
    if (limit) return onPastLimit(folder, limit);
    const path = folderPath(tree, folder);
    const identity = directoryIdentity(path);
    if (identity === undefined && folder.includes('\ufffd')) onBadName?.(folder);
    // A symbolic link may lead back to a folder that holds it.
    if (identity === undefined || above.includes(identity)) return;
    if (above.length > 0) found.push(folder);
    if (above.length > 0 && !descends(folder)) return;
    for (const name of subdirectories(tree, path).filter(isFolderName)) {
      visit(folder ? `${folder}/${name}` : name, [...above, identity]);
    }
  };
  attempt('unable to list the folders', () => visit(parent, []));
  return found;
}

function subdirectories(tree: Tree, path: string): string[] {
  const entries = tolerate(UNREACHABLE, () => readdirSync(path, { withFileTypes: true })) ?? [];
  return entries
    .filter((entry) => entry.isDirectory() || (entry.isSymbolicLink() && isAllowed(tree, `${path}/${entry.name}`)))
    .map((entry) => entry.name)
    .filter((name) => !/[\r\n]/.test(name))
    .sort(compareNames);
}

/** Byte order, as nmh sorts folders. */
export function compareNames(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

export function isAllowed(tree: Tree, path: string): boolean {
  try {
    return confine(tree, path) === path;
  } catch (error) {
    if (error instanceof MailhouseError) return false;
    throw error;
  }
}

/** The same for every path to one directory; undefined if `path` is none. */
export function directoryIdentity(path: string): string | undefined {
  const stats = tolerate(UNREACHABLE, () => statSync(path, { bigint: true }));
  return stats?.isDirectory() ? `${stats.dev}:${stats.ino}` : undefined;
}

/** The app neither makes nor fills a folder that it would not show. */
function checkFolderSize(tree: Tree, folder: string): void {
  const limit = tree.confined && folderSizeFault(folder);
  if (limit) throw new MailhouseError('limit', `the name of the folder is past ${limit}`);
}

export function folderExists(tree: Tree, folder: string): boolean {
  checkFolderSize(tree, folder);
  const path = folderPath(tree, folder);
  const stats = attempt(`error on folder ${path}`, () => tolerate(['ENOENT'], () => statSync(path)));
  return stats !== undefined;
}

/** Whether the folder is a directory that can be listed and entered. */
export function isReadableFolder(tree: Tree, folder: string): boolean {
  return permits(`${folderPath(tree, folder)}/`, constants.R_OK | constants.X_OK);
}

export function isWritable(path: string): boolean {
  return permits(path, constants.W_OK);
}

function permits(path: string, access: number): boolean {
  try {
    accessSync(path, access);
    return true;
  } catch {
    return false;
  }
}

/** Makes the folder and any missing parents, with the mode of Folder-Protect. One that exists is left as it is. */
export function createFolder(tree: Tree, folder: string): void {
  checkFolderSize(tree, folder);
  const path = folderPath(tree, folder);
  if (directoryIdentity(path)) return;
  if (tree.confined && folder.split('/').some((name) => /^(?:\d+$|\.)/.test(name))) {
    throw new MailhouseError('invalid', `bad folder name ${folder}: it may not be a number or start with a dot`);
  }
  attempt(`unable to create folder ${path}`, () => makeDirectory(path, protection(tree, 'Folder-Protect')));
}

/** Unlike `mkdir -p`, gives each new directory exactly `mode`, whatever the umask. */
export function makeDirectory(path: string, mode: number): void {
  if (directoryIdentity(path)) return;
  if (!statSync(dirname(path), { throwIfNoEntry: false })) makeDirectory(dirname(path), mode);
  try {
    mkdirSync(path, mode);
  } catch (error) {
    if (errorCode(error) === 'EEXIST' && directoryIdentity(path)) return;
    throw systemError(`unable to create folder ${path}`, error);
  }
  // A set-group-ID bit comes from the parent, and shared folders depend on it.
  chmodSync(path, mode | (statSync(path).mode & 0o2000));
}
