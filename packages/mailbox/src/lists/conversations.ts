import { inReadingOrder, withoutCopies } from '@mailhouse/core/conversations/grouping';
import { limits } from '@mailhouse/core/limits';
import type { Key } from '@mailhouse/core/message/key';
import { spansOf } from '@mailhouse/core/sequences/ranges';
import type { Row } from '@mailhouse/core/sync/feed';
import type { Reference } from '@mailhouse/core/sync/operation';
import { giveWay } from '@mailhouse/store/slices';
import type { Place } from '../index/examine.ts';
import type { TreeMirror } from '../index/tree-mirror.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import type { Owner } from '../opening/owner.ts';
import { rowOf } from '../sync/changes.ts';

interface Member extends Place {
  key: Key;
  content: number;
  date: number;
}

export function threadAt({ file }: TreeMirror, { folder, number }: Place): number | undefined {
  const sql = 'SELECT thread FROM message JOIN content ON content.id = content WHERE folder = ? AND number = ?';
  return file.get<{ thread: number | null }>(sql, folder, number)?.thread ?? undefined;
}

/** A conversation as seen from `folder`, whose own messages come first. The trash counts only from within. */
export function membersOf({ file }: TreeMirror, { layout }: Owner, thread: number, folder: string) {
  const members = file.list<Member>(
    ['key', 'folder', 'number', 'content', 'date'],
    `SELECT key, folder, number, content, message.date FROM content CROSS JOIN message ON content = content.id
     WHERE thread = ?1 AND (+folder = ?2 OR +folder != ?3)
     ORDER BY folder = ?2 DESC, iif(folder = ?2, number, message.date) DESC LIMIT ${limits.conversationMessages}`,
    ...[thread, folder, layout.trash],
  );
  const distinct = new Set(members.map(({ content }) => content));
  return { members, here: members.filter((member) => member.folder === folder), count: distinct.size };
}

export function rowsAt(mirror: TreeMirror, owner: Owner, places: readonly Place[]): Row[] {
  return places.length === 0 ? [] : mirror.messages.atEach(places).map((entry) => rowOf(mirror, owner, entry));
}

/** The conversations of a mailbox, across its folders. */
export class Conversations {
  constructor(private readonly parts: MailboxParts) {}

  /** A message and its conversation, in reading order. */
  async around(reference: Reference): Promise<{ rows: Row[]; remaining: number }> {
    const { index, locator, owner } = this.parts;
    const entry = await locator.get(reference);
    return index.use(async (mirror) => {
      await catchUp(mirror, entry.folder);
      const thread = threadAt(mirror, entry);
      const members = thread === undefined ? [] : membersOf(mirror, owner, thread, entry.folder).members;
      const rows = withoutCopies([rowOf(mirror, owner, entry), ...rowsAt(mirror, owner, members)]);
      return { rows: inReadingOrder(rows), remaining: mirror.backlogSize };
    });
  }

  /** Where the messages of some conversations lie, so that a client can fetch the rows that it lacks. */
  places(threads: readonly number[], folder: string): Promise<{ places: Place[]; remaining: number }> {
    const { index, owner } = this.parts;
    return index.use(async (mirror) => {
      await catchUp(mirror, folder);
      const places: Place[] = [];
      for (const thread of new Set(threads)) {
        const { members } = membersOf(mirror, owner, thread, folder);
        if (members.length > 1) places.push(...members.map(({ folder, number }) => ({ folder, number })));
        await giveWay();
      }
      return { places, remaining: mirror.backlogSize };
    });
  }

  /**
   * What a client that groups its own rows can't know: which of them are joined through other messages, how large
   * each conversation is, and its rows in this folder beyond those `held`. Lone messages are left out.
   */
  inFolder({ folder, numbers, held }: { folder: string; numbers: number[]; held: string }) {
    const { index, owner } = this.parts;
    const spans = spansOf(held);
    const isLacking = ({ number }: Place) => !spans.some(([first, last]) => first <= number && number <= last);
    return index.use(async (mirror) => {
      await catchUp(mirror, folder);
      const threads = new Set(numbers.flatMap((number) => threadAt(mirror, { folder, number }) ?? []));
      const conversations = [...threads].flatMap((thread) => {
        const { members, here, count } = membersOf(mirror, owner, thread, folder);
        if (members.length < 2) return [];
        return [
          {
            thread,
            count,
            members: here.map(({ key, number }) => ({ key, number })),
            rows: rowsAt(mirror, owner, here.filter(isLacking)),
          },
        ];
      });
      return { conversations, remaining: mirror.backlogSize };
    });
  }
}

/** Does enough for mail that has just come. */
export async function catchUp(mirror: TreeMirror, folder: string): Promise<void> {
  await mirror.update('events');
  if (mirror.hasBacklog) mirror.work(folder);
}
