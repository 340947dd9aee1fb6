import type { MailState } from '@mailhouse/core/sync/mail-state';
import { folderFor, ROLES, type Role, roleOf } from '@mailhouse/core/sync/roles';
import { Archive, Ban, Clock, FilePen, Folder, Inbox, type LucideIcon, Send, Trash2 } from 'lucide-react';
import { mhView } from '../../platform/appearance/view.ts';
import { folderTitle } from '../../platform/text/titles.ts';

export interface FolderNode {
  name: string;
  /** The last part of its title. */
  label: string;
  icon: LucideIcon;
  children: FolderNode[];
}

export const ROLE_ICONS: Record<Role, LucideIcon> = {
  inbox: Inbox,
  drafts: FilePen,
  sent: Send,
  archive: Archive,
  snoozed: Clock,
  junk: Ban,
  trash: Trash2,
};

const collator = new Intl.Collator(undefined, { numeric: true });

/** The roles whose folders are listed even before their directories exist. */
const standingRoles = (): Role[] => (mhView.get() ? ['inbox'] : ['inbox', 'drafts', 'sent', 'archive', 'trash']);

/** The folders nested, those with a role first. The everyday view has these at the top, wherever they lie. */
export function folderTree({ layout, folders }: Pick<MailState, 'layout' | 'folders'>): FolderNode[] {
  const roots: FolderNode[] = [];
  const nodes = new Map<string, FolderNode>();
  const nodeFor = (name: string): FolderNode => {
    const existing = nodes.get(name);
    if (existing) return existing;
    const role = roleOf(layout, name);
    const title = folderTitle(layout, name);
    const label = title.slice(title.lastIndexOf('/') + 1);
    const node = { name, label, icon: role ? ROLE_ICONS[role] : Folder, children: [] };
    nodes.set(name, node);
    const slash = role && !mhView.get() ? -1 : name.lastIndexOf('/');
    (slash > 0 ? nodeFor(name.slice(0, slash)).children : roots).push(node);
    return node;
  };
  for (const role of ROLES) {
    const name = folderFor(layout, role);
    if (folders.has(name) || standingRoles().includes(role)) nodeFor(name);
  }
  for (const name of [...folders.keys()].sort(collator.compare)) nodeFor(name);
  return roots;
}

export function flatten(nodes: readonly FolderNode[]): FolderNode[] {
  return nodes.flatMap((node) => [node, ...flatten(node.children)]);
}
