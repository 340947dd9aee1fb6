import type { Row } from '@mailhouse/core/sync/feed';
import { StatusError } from '../../platform/api/api.ts';
import type { Item, ListItems } from '../../replica/lists/list-items.ts';
import type { Mail } from '../../replica/mail.ts';
import { fetchTargets, type Target, targetsOf } from '../triage/selection.ts';

const FETCHED_AT_ONCE = 500;
/** How far the ends of a range may have shifted on the server. */
const MARGIN = 100;

type Fetch = NonNullable<ListItems['fetch']>;

/** One end of a range. */
export interface End {
  index: number;
  row: Row;
}

/** The messages of the items from one end to the other, or of all. A promise only if the server has to name some. */
export function gather(mail: Mail, items: ListItems, ends?: [End, End]): Target[] | Promise<Target[]> {
  const [first = 0, last = items.length - 1] = ends?.map(({ index }) => index).sort((a, b) => a - b) ?? [];
  const rowsIn = (start: number, end: number) =>
    Array.from({ length: end - start }, (_, at) => items.at(start + at)?.rows);
  const inside = rowsIn(first, last + 1);
  const here = targetsOf(
    mail,
    inside.flatMap((rows) => rows ?? []),
  );
  if (!inside.includes(undefined)) return here;

  const { folder, fetch } = items;
  if (fetch && (ends || folder === undefined))
    return (ends ? fetchBetween(fetch, ends, first, last) : fetchItems(fetch, 0, Infinity)).then((found) =>
      targetsOf(
        mail,
        found.flatMap(({ rows }) => rows),
      ),
    );
  if (folder === undefined || (ends && !items.placeAt(first))) return here;
  const outside = new Set(
    [...rowsIn(0, first), ...rowsIn(last + 1, items.length)].flatMap((rows = []) => rows.map(({ key }) => key)),
  );
  const [from, to] = ends?.map(({ row }) => mail.referenceTo(row)) ?? [];
  return fetchTargets(mail, { folder, ends: from && to && [from, to] }).then((named) => {
    // A conversation that stands outside the range may have messages with numbers inside it.
    return [...named.filter(({ key }) => !outside.has(key)), ...here];
  });
}

async function fetchItems(fetch: Fetch, first: number, last: number) {
  const found: Pick<Item, 'rows'>[] = [];
  for (let offset = first; offset <= last; offset += FETCHED_AT_ONCE) {
    const { items, total } = await fetch(offset, Math.min(FETCHED_AT_ONCE, last + 1 - offset));
    found.push(...items);
    if (offset + FETCHED_AT_ONCE >= total) break;
  }
  return found;
}

/** The ends are found by key, so that mail which came meanwhile does not shift the range onto other messages. */
async function fetchBetween(fetch: Fetch, ends: [End, End], first: number, last: number) {
  const found = await fetchItems(fetch, Math.max(0, first - MARGIN), last + MARGIN);
  const places = ends.map(({ row }) => found.findIndex(({ rows }) => rows.some(({ key }) => key === row.key)));
  if (places.includes(-1)) throw new StatusError(409, 'The list has changed. Select them again.');
  return found.slice(Math.min(...places), Math.max(...places) + 1);
}
