import type { Layout } from './feed.ts';

/** Why the browser may not give a folder this name: it leads out of the tree, or MH would hide it or take it for a message. */
export function folderNameFault(folder: string): string | undefined {
  const parts = folder.split('/');
  const reason =
    (/\p{Cc}/u.test(folder) && 'it holds a control character') ||
    (parts.some((part) => part.trim() !== part || part === '') &&
      'a part of it is empty, or starts or ends with a space') ||
    (parts.some((part) => /^[.,#+@]/.test(part)) && 'no part of it may start with . , # + or @') ||
    (parts.slice(1).some((part) => /^\d+$/.test(part)) && 'MH would take a subfolder named by digits for a message');
  return reason ? `${JSON.stringify(folder)} can't be a folder name here: ${reason}` : undefined;
}

/** Whether `name` is `folder` or lies below it. */
export const isWithin = (name: string, folder: string) => name === folder || name.startsWith(`${folder}/`);

/** Whether the profile depends on the folder keeping its name. */
export const isFixedFolder = ({ inbox, drafts }: Layout, folder: string) =>
  isWithin(inbox, folder) || isWithin(drafts, folder);
