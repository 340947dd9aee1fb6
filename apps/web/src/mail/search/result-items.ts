import type { Row } from '@mailhouse/core/sync/feed';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import { asItStands } from '../../replica/fetched-rows.ts';
import type { Item, ListItems } from '../../replica/lists/list-items.ts';
import type { Mail } from '../../replica/mail.ts';

export interface ResultPage {
  items: readonly { rows: Row[]; excerpt?: string | undefined }[];
  offset: number;
  total: number;
  /** The open message, wherever it stands among the results. */
  located?: { index: number; row: Row } | undefined;
}

/** The results at hand by their index, and how many there are in all. */
export interface Results {
  page: ResultPage;
  byIndex: ReadonlyMap<number, Item>;
  length: number;
}

/** A page of results without those that have been deleted since, and with the others where they are now. */
export function resultsOf(state: MailState, page: ResultPage): Results {
  const { items, offset, total, located } = page;
  const byIndex = new Map<number, Item>();
  const add = (index: number, found: Row | undefined, excerpt?: string) => {
    const row = found && asItStands(state, found);
    if (row) byIndex.set(index, { row, rows: [row], excerpt });
  };
  for (const { rows, excerpt } of items) add(offset + byIndex.size, rows[0], excerpt);
  const gone = items.length - byIndex.size;
  if (located && located.index < offset) add(located.index, located.row);
  if (located && located.index >= offset + items.length) add(located.index - gone, located.row);
  return { page, byIndex, length: total - gone };
}

export const isSameOrder = (one: Results, other: Results) =>
  one.page === other.page &&
  one.byIndex.size === other.byIndex.size &&
  [...one.byIndex].every(([index, { row }]) => isAt(other.byIndex.get(index)?.row, row));

const isAt = (row: Row | undefined, { folder, number }: Pick<Row, 'folder' | 'number'>) =>
  row?.number === number && row.folder === folder;

export function resultItems(
  mail: Mail,
  { byIndex, length }: Results,
  rest: Pick<ListItems, 'show' | 'fetch'>,
): ListItems {
  const rows = Array.from(byIndex.values(), ({ row }) => row);
  const now = (row: Row | undefined) => row && asItStands(mail.state, row);
  return {
    ...rest,
    length,
    digits: String(rows.reduce((highest, { number }) => Math.max(highest, number), 0)).length,
    at(index) {
      const item = byIndex.get(index);
      const row = now(item?.row);
      return row && { ...item, row, rows: [row] };
    },
    placeAt: (index) => byIndex.get(index)?.row,
    indexOf: (place) => [...byIndex].find(([, { row }]) => isAt(row, place))?.[0] ?? -1,
    find: (key) => now(rows.find((row) => row.key === key)),
  };
}
