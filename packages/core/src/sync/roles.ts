import type { Layout } from './feed.ts';

/** In the order that the folders are listed in. */
export const ROLES = ['inbox', 'drafts', 'sent', 'archive', 'snoozed', 'junk', 'trash'] as const;
export type Role = (typeof ROLES)[number];

/** The folder that has a role. It need not exist yet. A layout that the first release stored names only three. */
export const folderFor = (layout: Layout, role: Role): string => layout[role] ?? (role === 'sent' ? 'outbox' : role);

export const roleOf = (layout: Layout, folder: string): Role | undefined =>
  ROLES.find((role) => folderFor(layout, role) === folder);
