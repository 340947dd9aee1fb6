import type { Row } from '@mailhouse/core/sync/feed';
import type { Mail } from '../replica/mail.ts';
import { api } from '../server/api.ts';
import { type Target, targetsOf } from '../triage/selection.ts';
import type { ListItems } from './list-items.ts';

const FETCHED_AT_ONCE = 500;

/** One end of a range. */
export interface End {
  index: number;
  row: Row;
}

/** The messages of the items from one end to the other, or of all. A promise only if the server has to name some. */
export function gather(mail: Mail, items: ListItems, ends?: [End, End]): Target[] | Promise<Target[]> {
  const [first = 0, last = items.length - 1] = ends?.map(({ index }) => index).sort((a, b) => a - b) ?? [];
  const inside: Row[] = [];
  const outside = new Set<string>();
  let isWhole = true;
  for (let index = 0; index < items.length; index++) {
    const rows = items.at(index)?.rows;
    if (index < first || index > last) for (const { key } of rows ?? []) outside.add(key);
    else if (rows) inside.push(...rows);
    else isWhole = false;
  }
  const here = targetsOf(mail, inside);
  if (isWhole) return here;

  const { folder, fetch } = items;
  if (fetch && (ends || folder === undefined))
    return fetchRows(fetch, first, last).then((rows) => targetsOf(mail, rows));
  if (folder === undefined || (ends && !items.placeAt(first))) return here;
  const [from, to] = ends?.map(({ row }) => mail.referenceTo(row)) ?? [];
  return api.messages.keys.query({ folder, ends: from && to && [from, to] }).then(({ epoch, messages }) => {
    const named = messages.map(([key, number, sequences]) => ({ key, folder, number, epoch, sequences }));
    // A conversation that stands outside the range may have messages with numbers inside it.
    return [...named.filter(({ key }) => !outside.has(key)), ...here];
  });
}

async function fetchRows(fetch: NonNullable<ListItems['fetch']>, first: number, last: number): Promise<Row[]> {
  const rows: Row[] = [];
  for (let offset = first; offset <= last; offset += FETCHED_AT_ONCE) {
    const { items } = await fetch(offset, Math.min(FETCHED_AT_ONCE, last + 1 - offset));
    rows.push(...items.flatMap((item) => item.rows));
  }
  return rows;
}
