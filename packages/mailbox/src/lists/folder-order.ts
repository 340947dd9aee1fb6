import { isByTime, type ListOrder, type Sort } from '@mailhouse/core/sorting/list-order';
import { giveWay } from '@mailhouse/store/slices';
import type { Touched } from '../index/message-table.ts';
import type { TreeMirror } from '../index/tree-mirror.ts';

export interface Arrangement extends ListOrder {
  folder: string;
  isGrouped: boolean;
}

const COLUMNS: Record<Sort, string> = {
  number: 'number',
  received: 'received',
  date: 'message.date',
  sender: 'sender',
  subject: 'subject',
  size: 'size',
};

const STEPS_PER_PAUSE = 512;

/** A message, what it is sorted by, and its conversation. */
type Line = [number: number, key: string | number, thread: number | null];

/** The numbers of a folder's lines, in one order. After a few changes it moves only the lines that they touch. */
export class FolderOrder {
  #numbers: number[] = [];
  #revision: number | undefined;

  constructor(private readonly arrangement: Arrangement) {}

  async numbersIn(mirror: TreeMirror): Promise<readonly number[]> {
    const { messages } = mirror;
    const { folder, isGrouped } = this.arrangement;
    const touched = this.#revision === undefined ? undefined : messages.touchedSince(this.#revision);
    if (!touched) this.#numbers = await this.#sorted(mirror);
    else if (touched.length > 0) {
      const own = touched.filter((place) => place.folder === folder).map(({ number }) => number);
      // A message in any folder may join two conversations of this one.
      const kin = isGrouped ? this.#kinOf(mirror, touched) : [];
      await this.#move(mirror, new Set([...own, ...kin]));
    }
    this.#revision = messages.revision;
    return this.#numbers;
  }

  async #sorted(mirror: TreeMirror): Promise<number[]> {
    const { folder, sort, isGrouped, isAscending } = this.arrangement;
    const numbers = mirror.folders.get(folder)?.numbers ?? [];
    const sql = `SELECT json_group_array(json_array(number, ${COLUMNS[sort]}, thread)) AS list
      FROM message CROSS JOIN content ON content.id = content WHERE folder = ? AND number BETWEEN ? AND ?`;
    const lines: Line[] = [];
    /** Where in `lines` each conversation is. */
    const places = new Map<number, number>();
    for (let at = 0; at < numbers.length; at += STEPS_PER_PAUSE) {
      const [low, high] = [numbers[at] ?? 0, numbers[at + STEPS_PER_PAUSE - 1] ?? Number.MAX_SAFE_INTEGER];
      const found = mirror.file.get<{ list: string }>(sql, folder, low, high);
      for (const line of JSON.parse(found?.list ?? '[]') as Line[]) {
        const [number, key, thread] = line;
        const place = places.get(thread ?? Number.NaN) ?? lines.length;
        if (isGrouped && thread !== null) places.set(thread, place);
        const [otherNumber, otherKey] = lines[place] ?? line;
        if (isByTime(sort) && key !== otherKey ? key > otherKey : number >= otherNumber) lines[place] = line;
      }
      await giveWay();
    }
    const after = isAscending ? 1 : -1;
    const inOrder = await sortInSlices(lines, (a, b) => (a[1] === b[1] ? b[0] - a[0] : a[1] > b[1] ? after : -after));
    return inOrder.map(([number]) => number);
  }

  /** Of some numbers. A conversation stands where its last message does: with `max`, the other columns are of that row. */
  #sql(isGrouped: boolean): string {
    const { sort, isAscending } = this.arrangement;
    const last = isByTime(sort) ? `max(${COLUMNS[sort]} * 1000000000 + number)` : 'max(number)';
    return `SELECT number AS value ${isGrouped ? `, ${last}` : ''} FROM json_each(?2) AS given
      CROSS JOIN message ON folder = ?1 AND number = given.value CROSS JOIN content ON content.id = content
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

  async #move({ file }: TreeMirror, stale: ReadonlySet<number>): Promise<void> {
    if (stale.size === 0) return;
    const { folder, isGrouped } = this.arrangement;
    const firstOf = (...pair: unknown[]) =>
      file.get<{ value: number }>(this.#sql(false), folder, JSON.stringify(pair))?.value;
    const numbers = this.#numbers.filter((number) => !stale.has(number));
    for (const number of file.integers(this.#sql(isGrouped), [folder, JSON.stringify([...stale])])) {
      let [low, high] = [0, numbers.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (firstOf(number, numbers[middle]) === number) high = middle;
        else low = middle + 1;
      }
      numbers.splice(low, 0, number);
      await giveWay();
    }
    this.#numbers = numbers;
  }
}

/** A merge sort, as the engine's own can't pause. */
async function sortInSlices<T>(items: T[], compare: (a: T, b: T) => number): Promise<T[]> {
  await giveWay();
  if (items.length <= 4 * STEPS_PER_PAUSE) return items.sort(compare);
  const left = await sortInSlices(items.slice(0, items.length >> 1), compare);
  const right = await sortInSlices(items.slice(left.length), compare);
  for (let at = 0, l = 0, r = 0; at < items.length; at++) {
    const isLeft = r === right.length || (l < left.length && compare(left[l] as T, right[r] as T) <= 0);
    items[at] = (isLeft ? left[l++] : right[r++]) as T;
    if (at % (16 * STEPS_PER_PAUSE) === 0) await giveWay();
  }
  return items;
}
