import type { Row } from '@mailhouse/core/sync/feed';
import { type Listing, positionOf } from '@mailhouse/core/sync/mail-state';
import type { Replica } from '../replica/replica.ts';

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

/** An ordered sequence of items, of which only some have been fetched. Never changed in place. */
export interface ListItems {
  /** The folder that it lists whole. Search results have none. */
  folder?: string;
  length: number;
  /** Of the highest message number. */
  digits: number;
  /** Undefined until it has been fetched. */
  at(index: number): Item | undefined;
  /** Where the item's message lies, which may be known before its row is. */
  placeAt(index: number): Place | undefined;
  /** The index of the item that stands for a message, or -1. */
  indexOf(place: Place): number;
  /** Among the rows that have been fetched. */
  find(key: string): Row | undefined;
  /** For a list that the server puts in order: any stretch of it, apart from what is in view. */
  fetch?(offset: number, count: number): Promise<{ items: readonly Pick<Item, 'rows'>[] }>;
  /** Fetches the items in view. It is called again and again with the same values. */
  show(offset: number, count: number): void;
}

export const digitsOf = ({ numbers }: Listing) => String(numbers[0] ?? 0).length;

/** A folder's messages one by one, highest number first. */
export function itemsByNumber(replica: Replica, folder: string, listing: Listing): ListItems {
  const { numbers, rows } = listing;
  return {
    folder,
    length: numbers.length,
    digits: digitsOf(listing),
    at(index) {
      const row = rows.get(numbers[index] ?? 0);
      return row && { row, rows: [row] };
    },
    placeAt(index) {
      const number = numbers[index];
      return number === undefined ? undefined : { folder, number };
    },
    indexOf: (place) => (place.folder === folder ? positionOf(listing, place.number) : -1),
    find: (key) => [...rows.values()].find((row) => row.key === key),
    show: (offset, count) => replica.show({ folder, offset, count }),
  };
}
