import { fold } from '../search/words.ts';
import type { Row } from '../sync/feed.ts';

export const SORTS = ['number', 'date', 'sender', 'subject', 'size'] as const;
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

export function sortRows(rows: Iterable<Row>, { sort, isAscending }: ListOrder): Row[] {
  const keyOf = (row: Row) =>
    sort === 'sender' ? senderOrder(row) : sort === 'subject' ? subjectOrder(row) : row[sort];
  const after = isAscending ? 1 : -1;
  return Array.from(rows, (row) => ({ row, key: keyOf(row) }))
    .sort((a, b) => (a.key === b.key ? b.row.number - a.row.number : a.key > b.key ? after : -after))
    .map(({ row }) => row);
}
