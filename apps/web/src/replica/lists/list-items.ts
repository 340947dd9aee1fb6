import type { Key } from '@mailhouse/core/message/key';
import type { Row } from '@mailhouse/core/sync/feed';

export type Place = Pick<Row, 'folder' | 'number'>;

/** One line of a list. */
export interface Item {
  /** The message that it shows and opens. */
  row: Row;
  /** All that it stands for, `row` first: of a conversation, the messages in the list's folder. */
  rows: readonly Row[];
  /** How many messages its conversation has in all folders. */
  count?: number;
  /** Shown in place of the row's snippet. */
  excerpt?: string;
}

export const isSameItem = (one: Item | undefined, other: Item | undefined) =>
  one?.count === other?.count &&
  one?.excerpt === other?.excerpt &&
  one?.rows.length === other?.rows.length &&
  (one?.rows ?? []).every((row, at) => row === other?.rows[at]);

/** For a list in order of time. */
export interface Times {
  field: 'received' | 'date';
  /** The stretches of the list whose times are known. */
  spans: readonly [start: number, end: number][];
  at(index: number): number;
}

/**
 * An ordered sequence of items, of which only some have been fetched. Its order never changes: another takes its place.
 * But `at` and `find` give the rows as they are now, so a flag makes no new list.
 */
export interface ListItems {
  /** The folder that it lists whole. Search results have none. */
  folder?: string;
  length: number;
  /** Of the highest message number. */
  digits: number;
  times?: Times | undefined;
  /** Undefined until it has been fetched. */
  at(index: number): Item | undefined;
  /** Where the item's message lies, which may be known before its row is. */
  placeAt(index: number): Place | undefined;
  /** The index of the item that stands for a message, or -1. */
  indexOf(place: Place): number;
  /** Among the rows that have been fetched. */
  find(key: Key): Row | undefined;
  /** For a list that the server puts in order: any stretch of it, apart from what is in view. */
  fetch?:
    | ((offset: number, count: number) => Promise<{ items: readonly Pick<Item, 'rows'>[]; total: number }>)
    | undefined;
  /** Fetches the items in view. It is called again and again with the same values. */
  show(offset: number, count: number): void;
}
