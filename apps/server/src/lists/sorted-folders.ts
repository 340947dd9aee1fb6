import type { ListOrder, Sort } from '@mailhouse/core/sorting/list-order';
import type { TreeMirror } from '../index/tree-mirror.ts';
import type { MailboxParts } from '../mailbox/mailbox-parts.ts';
import { catchUp, membersOf, rowsAt, threadAt } from './conversations.ts';
import type { Page, Range } from './page.ts';

interface Arrangement extends ListOrder {
  folder: string;
  isGrouped: boolean;
}

const COLUMNS: Record<Sort, string> = {
  number: 'number',
  date: 'message.date',
  sender: 'sender',
  subject: 'subject',
  size: 'size',
};

/** A conversation stands where its last message does. With `max`, SQLite takes the other columns from that row. */
function numbersInOrder({ file }: TreeMirror, { folder, sort, isAscending, isGrouped }: Arrangement): number[] {
  const last = sort === 'date' ? 'max(message.date + number / 1e9)' : 'max(number)';
  return file.integers(
    `SELECT number AS value ${isGrouped ? `, ${last}` : ''}
     FROM message INDEXED BY message_date CROSS JOIN content ON content.id = content WHERE folder = ?
     ${isGrouped ? 'GROUP BY coalesce(thread, -message.rowid)' : ''}
     ORDER BY ${COLUMNS[sort]} ${isAscending ? 'ASC' : 'DESC'}, number DESC`,
    [folder],
  );
}

/** Puts a folder in order for a client that holds only a part of it. */
export class SortedFolders {
  #last: { name: string; numbers: number[] } | undefined;

  constructor(private readonly parts: MailboxParts) {}

  page({ offset, count, ...arrangement }: Arrangement & Range): Promise<Page> {
    const { index, owner } = this.parts;
    const { folder, sort, isGrouped } = arrangement;
    return index.use(async (mirror) => {
      await catchUp(mirror, folder);
      const name = JSON.stringify([arrangement, mirror.messages.revision]);
      if (this.#last?.name !== name) this.#last = { name, numbers: numbersInOrder(mirror, arrangement) };
      const { numbers } = this.#last;
      const items = numbers.slice(offset, offset + count).map((number) => {
        const thread = isGrouped ? threadAt(mirror, { folder, number }) : undefined;
        const { here = [], count } = thread === undefined ? {} : membersOf(mirror, owner, thread, folder);
        const others = here.filter((member) => member.number !== number);
        if (sort === 'date') others.sort((a, b) => b.date - a.date);
        return { rows: rowsAt(mirror, owner, [{ folder, number }, ...others]), count };
      });
      return { total: numbers.length, items, remaining: mirror.folders.get(folder)?.backlogSize ?? 0 };
    });
  }
}
