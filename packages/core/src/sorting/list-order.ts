import { fold } from '../search/words.ts';
import type { Row } from '../sync/feed.ts';

export const SORTS = ['number', 'received', 'date', 'sender', 'subject', 'size'] as const;
export type Sort = (typeof SORTS)[number];

/** Equal messages stand highest number first, either way. */
export interface ListOrder {
  sort: Sort;
  isAscending: boolean;
}

const REPLY_PREFIXES = /^(?:\s*(?:re|fwd?|aw|wg|sv|tr)(?:\[\d+\])?\s*:)+/i;
const COMPARED_CHARACTERS = 60;

const comparable = (text: string) =>
  fold(text)
    .replace(/^[^\p{L}\p{N}]+/u, '')
    .slice(0, COMPARED_CHARACTERS)
    // JavaScript and SQLite would put what lies beyond in different orders.
    .replace(/[\0\ud800-\udfff]/g, '\ufffd');

export const subjectOrder = ({ subject }: Pick<Row, 'subject'>) => comparable(subject.replace(REPLY_PREFIXES, ''));

/** By the name that the list shows, which for one's own message is the recipient's. */
export function senderOrder({ from, to, isOwn }: Pick<Row, 'from' | 'to' | 'isOwn'>): string {
  const person = (isOwn && to[0]) || from;
  return comparable(person?.name || person?.address || '');
}

export const isByTime = (sort: Sort) => sort === 'received' || sort === 'date';

/** Where a message stands in an order: what it is sorted by, and its number. */
export type Standing = [value: string | number, number: number];

export function standingOf(row: Row, sort: Sort): Standing {
  const value = sort === 'sender' ? senderOrder(row) : sort === 'subject' ? subjectOrder(row) : (row[sort] ?? row.date);
  return [value, row.number];
}

export const comparing =
  ({ isAscending }: ListOrder) =>
  (a: Standing, b: Standing) =>
    a[0] === b[0] ? b[1] - a[1] : a[0] > b[0] === isAscending ? 1 : -1;

export function inOrder(rows: readonly Row[], order: ListOrder): Row[] {
  const compare = comparing(order);
  return rows.toSorted((a, b) => compare(standingOf(a, order.sort), standingOf(b, order.sort)));
}
