import type { Layout } from '../sync/feed.ts';
import { roleOf } from '../sync/roles.ts';
import { readFolderName } from './folder-spelling.ts';

/** A folder's name in everyday words: as it was typed, and with a role for the folder that has one, as in Sent/2026. */
export function everydayName(layout: Layout, folder: string): string {
  const parts = folder.split('/');
  const typed = readFolderName(folder).split('/');
  for (let depth = parts.length; depth > 0; depth--) {
    const role = roleOf(layout, parts.slice(0, depth).join('/'));
    if (role) return [role.charAt(0).toUpperCase() + role.slice(1), ...typed.slice(depth)].join('/');
  }
  return typed.join('/');
}

/** Names that are the same after this are one name to a person. */
export const caseless = (name: string) => name.normalize('NFC').toLowerCase();
