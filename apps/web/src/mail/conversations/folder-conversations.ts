import { groupConversations, withoutCopies } from '@mailhouse/core/conversations/grouping';
import { formatRanges } from '@mailhouse/core/sequences/ranges';
import type { Row } from '@mailhouse/core/sync/feed';
import { type Listing, positionOf } from '@mailhouse/core/sync/mail-state';
import { api } from '../../platform/api/api.ts';
import type { Item } from '../list/list-items.ts';

type Conversation = Awaited<ReturnType<typeof api.conversations.inFolder.query>>['conversations'][number];

/** What the server has said of a folder's conversations, by the keys of their messages. */
export type Known = ReadonlyMap<string, { conversation: Conversation; number: number }>;

/** What is known once the server has been asked about these rows. */
export async function learn(known: Known | undefined, folder: string, listing: Listing, asked: readonly Row[]) {
  const numbers = asked.map(({ number }) => number);
  const held = formatRanges(listing.rows.keys());
  const { conversations, remaining } = await api.conversations.inFolder.query({ folder, numbers, held });
  const next = new Map(known);
  for (const { key } of asked) next.delete(key);
  for (const conversation of conversations) {
    for (const { key, number } of conversation.members) next.set(key, { conversation, number });
  }
  return { known: next, remaining };
}

/** The rows at hand as conversations. It needs no server, but makes use of what that has said. */
export function conversationItems(listing: Listing, known: Known | undefined, last: 'number' | 'date'): Item[] {
  const rows = new Map(listing.rows);
  const told = new Set<Conversation>();
  for (const { key, number } of listing.rows.values()) {
    const entry = known?.get(key);
    // After a pack, the numbers of its other rows would be stale too.
    if (entry?.number === number) told.add(entry.conversation);
  }
  for (const row of [...told].flatMap((conversation) => conversation.rows)) {
    if (!rows.has(row.number) && positionOf(listing, row.number) >= 0) rows.set(row.number, row);
  }

  const related = [...rows.values()]
    .sort((a, b) => b[last] - a[last] || b.number - a.number)
    .map((row) => {
      const { thread, count = 0 } = known?.get(row.key)?.conversation ?? {};
      const { ownId, ancestorIds = [] } = row;
      return { row, count, ownId, ancestorIds: thread === undefined ? ancestorIds : [...ancestorIds, thread] };
    });
  return groupConversations(related).flatMap((group) => {
    const members = group.map(({ row }) => row);
    const here = members.length > 1 ? withoutCopies(members).length : 1;
    const count = group.reduce((most, each) => Math.max(most, each.count), here);
    return members[0] ? [{ row: members[0], rows: members, count }] : [];
  });
}
