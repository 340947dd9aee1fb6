import type { ListOrder, Sort } from '@mailhouse/core/sorting/list-order';
import type { Touched } from '../index/message-table.ts';
import type { TreeMirror } from '../index/tree-mirror.ts';

export interface Arrangement extends ListOrder {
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

const WHOLE = 'message INDEXED BY message_date CROSS JOIN content ON content.id = content WHERE folder = ?1';
const SOME = `json_each(?2) AS given CROSS JOIN message ON folder = ?1 AND number = given.value
  CROSS JOIN content ON content.id = content`;

/** The numbers of a folder's lines, in one order. After a few changes it moves only the lines that they touch. */
export class FolderOrder {
  #numbers: number[] = [];
  #revision: number | undefined;

  constructor(private readonly arrangement: Arrangement) {}

  numbersIn(mirror: TreeMirror): readonly number[] {
    const { file, messages } = mirror;
    const { folder, isGrouped } = this.arrangement;
    const touched = this.#revision === undefined ? undefined : messages.touchedSince(this.#revision);
    if (!touched) this.#numbers = file.integers(this.#sql(WHOLE, isGrouped), [folder]);
    else if (touched.length > 0) {
      const own = touched.filter((place) => place.folder === folder).map(({ number }) => number);
      // A message in any folder may join two conversations of this one.
      const kin = isGrouped ? this.#kinOf(mirror, touched) : [];
      this.#move(mirror, new Set([...own, ...kin]));
    }
    this.#revision = messages.revision;
    return this.#numbers;
  }

  /** A conversation stands where its last message does. With `max`, SQLite takes the other columns from that row. */
  #sql(from: string, isGrouped: boolean): string {
    const { sort, isAscending } = this.arrangement;
    const last = sort === 'date' ? 'max(message.date * 1000000000 + number)' : 'max(number)';
    return `SELECT number AS value ${isGrouped ? `, ${last}` : ''} FROM ${from}
      ${isGrouped ? 'GROUP BY coalesce(thread, -message.rowid)' : ''}
      ORDER BY ${COLUMNS[sort]} ${isAscending ? 'ASC' : 'DESC'}, number DESC`;
  }

  /** A conversation's name is one of its ids, and so leads to the one that it has been joined to since. */
  #kinOf({ file }: TreeMirror, touched: readonly Touched[]): number[] {
    return file.integers(
      `SELECT number AS value FROM content CROSS JOIN message ON content = content.id WHERE +folder = ?1 AND thread IN (
         SELECT thread FROM content WHERE id IN (SELECT value ->> 0 FROM json_each(?2))
         UNION SELECT thread FROM mention WHERE id IN (SELECT value ->> 1 FROM json_each(?2)))`,
      [this.arrangement.folder, JSON.stringify(touched.map(({ content, thread }) => [content, thread]))],
    );
  }

  #move({ file }: TreeMirror, stale: ReadonlySet<number>): void {
    const { folder, isGrouped } = this.arrangement;
    const firstOf = (...pair: unknown[]) =>
      file.get<{ value: number }>(this.#sql(SOME, false), folder, JSON.stringify(pair))?.value;
    const numbers = this.#numbers.filter((number) => !stale.has(number));
    for (const number of file.integers(this.#sql(SOME, isGrouped), [folder, JSON.stringify([...stale])])) {
      let [low, high] = [0, numbers.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (firstOf(number, numbers[middle]) === number) high = middle;
        else low = middle + 1;
      }
      numbers.splice(low, 0, number);
    }
    this.#numbers = numbers;
  }
}
