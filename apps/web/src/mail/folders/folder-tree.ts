import type { Folder } from '@mailhouse/core/sync/feed';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import { Archive, Clock, FilePen, Folder as FolderIcon, Inbox, type LucideIcon, Send, Trash2 } from 'lucide-react';

export interface FolderNode extends Folder {
  /** The last part of the name. */
  label: string;
  icon: LucideIcon;
  children: FolderNode[];
}

const collator = new Intl.Collator(undefined, { numeric: true });

/** The folders nested, the well-known ones first. The inbox is there even before its directory is. */
export function folderTree({ layout, folders }: Pick<MailState, 'layout' | 'folders'>): FolderNode[] {
  const known = new Map([
    [layout.inbox, Inbox],
    ['snoozed', Clock],
    [layout.drafts, FilePen],
    ['outbox', Send],
    ['sent', Send],
    ['archive', Archive],
    [layout.trash, Trash2],
  ]);
  const order = [...known.keys()];
  const rank = (name: string) => (known.has(name) ? order.indexOf(name) : order.length);

  const roots: FolderNode[] = [];
  const nodes = new Map<string, FolderNode>();
  const nodeFor = (name: string): FolderNode => {
    const existing = nodes.get(name);
    if (existing) return existing;
    const slash = name.lastIndexOf('/');
    const folder = folders.get(name) ?? { name, total: 0, unseen: 0 };
    const node = { ...folder, label: name.slice(slash + 1), icon: known.get(name) ?? FolderIcon, children: [] };
    nodes.set(name, node);
    (slash > 0 ? nodeFor(name.slice(0, slash)).children : roots).push(node);
    return node;
  };
  for (const name of [layout.inbox, ...folders.keys()].sort((a, b) => rank(a) - rank(b) || collator.compare(a, b))) {
    nodeFor(name);
  }
  return roots;
}

export function flatten(nodes: readonly FolderNode[]): FolderNode[] {
  return nodes.flatMap((node) => [node, ...flatten(node.children)]);
}
