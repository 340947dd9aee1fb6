import type { Layout, Rename } from './feed.ts';

/** The system's work on a path grows with the square of its depth, and past PATH_MAX nothing can reach a folder. */
const MOST_DEPTH = 32;
const MOST_PATH_BYTES = 1024;
const MOST_PART_BYTES = 255;

const depthOf = (folder: string) => folder.split('/').length;
const bytesOf = (folder: string) => new TextEncoder().encode(folder).length;

/** Which limit a folder of this name is past, if any. */
export function folderSizeFault(folder: string): string | undefined {
  if (depthOf(folder) > MOST_DEPTH) return `the limit of ${MOST_DEPTH} folders, one inside the other`;
  return bytesOf(folder) > MOST_PATH_BYTES ? 'the limit of 1,024 bytes for the path of a folder' : undefined;
}

/**
 * Why `folder` can't be renamed `to`, given the `names` of the tree's folders: it would take one below it past a limit.
 * Where one is past a limit already, the new name may only be no longer and no deeper.
 */
export function renamingFault(folder: string, to: string, names: Iterable<string>): string | undefined {
  if (depthOf(to) <= depthOf(folder) && bytesOf(to) <= bytesOf(folder)) return undefined;
  for (const name of names) {
    const fault = isWithin(name, folder) && (folderSizeFault(name) ?? folderSizeFault(to + name.slice(folder.length)));
    if (fault) return `that name would take a subfolder past ${fault}`;
  }
  return undefined;
}

/** Why the browser may not give a folder this name: it is too long, leads out of the tree, or MH would hide it or take it for a message. */
export function folderNameFault(folder: string): string | undefined {
  const limit = folderSizeFault(folder);
  if (limit) return `that name is past ${limit}`;
  const parts = folder.split('/');
  const reason =
    (/\p{Cc}/u.test(folder) && 'it holds a control character') ||
    (parts.some((part) => part.trim() !== part || part === '') &&
      'a part of it is empty, or starts or ends with a space') ||
    (parts.some((part) => bytesOf(part) > MOST_PART_BYTES) && 'it is longer than the 255 bytes that a disk allows') ||
    (parts.some((part) => /^[.,#+@]/.test(part)) && 'no part of it may start with . , # + or @') ||
    (parts.slice(1).some((part) => /^\d+$/.test(part)) && 'MH would take a subfolder named by digits for a message');
  return reason ? `${JSON.stringify(folder)} can't be a folder name here: ${reason}` : undefined;
}

/** Whether `name` is `folder` or lies below it. */
export const isWithin = (name: string, folder: string) => name === folder || name.startsWith(`${folder}/`);

/** What a folder is called after a rename, which may not concern it. */
export const nameAfter = (name: string, { folder, to }: Omit<Rename, 'id'>) =>
  isWithin(name, folder) ? to + name.slice(folder.length) : name;

/** What has become of a folder that was named some time ago. A name that is in use stands. */
export function nameNow(name: string, renames: readonly Rename[], folders: { has(name: string): boolean }): string {
  const renamed = folders.has(name) ? name : renames.reduce(nameAfter, name);
  return folders.has(renamed) ? renamed : name;
}

/** Whether the profile depends on the folder keeping its name. */
export const isFixedFolder = ({ inbox, drafts }: Layout, folder: string) =>
  isWithin(inbox, folder) || isWithin(drafts, folder);
