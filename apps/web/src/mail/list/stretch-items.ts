import type { MailState } from '@mailhouse/core/sync/mail-state';
import { useCallback, useState } from 'react';
import type { api } from '../../platform/api/api.ts';
import { asItStands } from '../../replica/fetched-rows.ts';
import type { Item, ListItems } from './list-items.ts';

/** The part of a list that is at hand, and where it lies in the whole. */
export interface Stretch {
  items: readonly Item[];
  offset: number;
  total: number;
}

type Page = Awaited<ReturnType<typeof api.search.find.query>> & { offset: number };

export function stretchItems(
  { items, offset, total }: Stretch,
  rest: Pick<ListItems, 'folder' | 'show' | 'fetch'>,
): ListItems {
  const at = (index: number) => items[index - offset];
  return {
    ...rest,
    length: total,
    digits: String(items.reduce((highest, { row }) => Math.max(highest, row.number), 0)).length,
    at,
    placeAt: (index) => at(index)?.row,
    indexOf({ folder, number }) {
      const index = items.findIndex(({ rows }) => rows.some((row) => row.number === number && row.folder === folder));
      return index < 0 ? index : index + offset;
    },
    find: (key) => items.flatMap(({ rows }) => rows).find((row) => row.key === key),
  };
}

/** A page from the server, changed by what has been done since. With a folder, what has left that is left out. */
export function stretchOf(state: MailState, page: Page, folder?: string): Stretch {
  const items = page.items.flatMap((item) => {
    const rows = item.rows
      .flatMap((row) => asItStands(state, row) ?? [])
      .filter((row) => !folder || row.folder === folder);
    return rows[0] ? [{ ...item, row: rows[0], rows }] : [];
  });
  return { items, offset: page.offset, total: page.total - (page.items.length - items.length) };
}

const TOP = { offset: 0, count: 60 };

/** The items in view of the list called `name`, and the function by which the list tells of them. */
export function useRange(name: string) {
  const [range, setRange] = useState({ name, ...TOP });
  const show = useCallback(
    (offset: number, count: number) =>
      setRange((old) =>
        old.name === name && old.offset === offset && old.count === count ? old : { name, offset, count },
      ),
    [name],
  );
  const { offset, count } = range.name === name ? range : TOP;
  return { offset, count, show };
}
