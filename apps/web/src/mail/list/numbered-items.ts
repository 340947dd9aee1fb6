import { indexFrom } from '@mailhouse/core/sequences/ranges';
import { type Listing, positionOf } from '@mailhouse/core/sync/mail-state';
import type { Item, ListItems } from './list-items.ts';

interface Options {
  folder: string;
  listing: Listing;
  /** Made of the rows at hand, each with its highest number first. */
  items: readonly Item[];
  isAscending: boolean;
  /** Told of the items in view, and of the positions in the listing that they span. */
  show(view: { offset: number; count: number }, positions: { offset: number; count: number }): void;
}

/**
 * A folder by number. A message whose row is not here yet has a line of its own, until it turns out to belong to a
 * conversation. So the work depends on the rows at hand, not on the size of the folder.
 */
export function numberedItems({ folder, listing, items, isAscending, show }: Options): ListItems {
  const { numbers } = listing;
  const byNumber = new Map(items.flatMap((item) => item.rows.map(({ number }) => [number, item] as const)));
  const folded = items
    .flatMap(({ rows }) => rows.slice(1).map(({ number }) => positionOf(listing, number)))
    .sort((a, b) => a - b);
  const linesBeforeFolded = folded.map((position, at) => position - at);
  const length = numbers.length - folded.length;

  const turned = (index: number) => (isAscending ? length - 1 - index : index);
  const positionAt = (index: number) => turned(index) + indexFrom(linesBeforeFolded, turned(index) + 1);
  const numberAt = (index: number) => (index >= 0 && index < length ? numbers[positionAt(index)] : undefined);
  return {
    folder,
    length,
    digits: String(numbers[0] ?? 0).length,
    at: (index) => byNumber.get(numberAt(index) ?? 0),
    placeAt(index) {
      const number = numberAt(index);
      return number === undefined ? undefined : { folder, number };
    },
    indexOf(place) {
      const position = positionOf(listing, byNumber.get(place.number)?.row.number ?? place.number);
      return place.folder !== folder || position < 0 ? -1 : turned(position - indexFrom(folded, position));
    },
    find: (key) => items.flatMap(({ rows }) => rows).find((row) => row.key === key),
    show(offset, count) {
      const ends = [offset, offset + count - 1].map((index) => positionAt(Math.min(index, length - 1)));
      show({ offset, count }, { offset: Math.min(...ends), count: Math.max(...ends) - Math.min(...ends) + 1 });
    },
  };
}
