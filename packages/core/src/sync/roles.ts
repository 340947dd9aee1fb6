import type { Layout, Rename } from './feed.ts';
import { nameAfter } from './folder-name.ts';

/** In the order that the folders are listed in. */
export const ROLES = ['inbox', 'drafts', 'sent', 'archive', 'snoozed', 'junk', 'trash'] as const;
export type Role = (typeof ROLES)[number];

/** Those that can be given to another folder. The inbox and the draft folder are the profile's to name. */
export const FREE_ROLES = ['sent', 'archive', 'snoozed', 'junk', 'trash'] as const;
export type FreeRole = (typeof FREE_ROLES)[number];

/** How long mail stays in a trash that is emptied by itself. */
export const TRASH_DAYS = 30;

/** The name of a role's folder where the tree has none. */
export const newFolderFor = (role: Role): string => (role === 'sent' ? 'outbox' : role);

/** The folder that has a role. It need not exist yet. A layout that the first release stored names only three. */
export const folderFor = (layout: Layout, role: Role): string => layout[role] ?? newFolderFor(role);

export const roleOf = (layout: Layout, folder: string): Role | undefined =>
  ROLES.find((role) => folderFor(layout, role) === folder);

/** A role stays with its folder. */
export function layoutAfter(layout: Layout, { id, folder, to }: Rename): Layout {
  const rename = { id, folder, to };
  const roles = FREE_ROLES.map((role) => [role, nameAfter(folderFor(layout, role), rename)]);
  const earlier = layout.renames?.filter((other) => other.id !== id) ?? [];
  return { ...layout, ...Object.fromEntries(roles), renames: [...earlier, rename] };
}
