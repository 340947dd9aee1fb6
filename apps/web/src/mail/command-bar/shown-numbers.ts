import type { Key } from '@mailhouse/core/message/key';
import { numberRange } from '@mailhouse/core/specs/number-ranges';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import type { Item, ListItems } from '../../replica/lists/list-items.ts';

export interface Seen {
  folder: string;
  number: number;
  key: Key;
}

/** What the user had in view at one moment. */
export interface Sight {
  state: MailState;
  /** Of the list, where `state` does not say what it shows. */
  items: readonly Item[];
  /** Set while messages of several folders show: over search results, or with one open that the list's folder lacks. */
  mixed?: { scene: string; open: Seen | undefined; showsNumbers: boolean } | undefined;
}

/** A list gives its rows as they are now, so they are copied out. */
export function itemsOf(list: ListItems | undefined): Item[] {
  const items: Item[] = [];
  for (let index = 0; list && index < list.length; index++) {
    const item = list.at(index);
    if (item) items.push(item);
  }
  return items;
}

const MOST = 5000;

/** The numbers that a line may name, as ranges. The server checks only those that a command does select. */
const numberRanges = (line: string) =>
  line
    .split(/[\s`'"]+/)
    .map(numberRange)
    .filter((range) => range !== undefined);

/** What the list, and the listings of earlier commands, show under the numbers of a line. `listed` has the newest last. */
export function shownUnder(line: string, folder: string, { state, items }: Sight, listed: readonly Seen[]): Seen[] {
  const ranges = numberRanges(line);
  const mayBeNamed = (name: string) => name === folder || line.includes(name.slice(name.lastIndexOf('/') + 1));
  const rows = [...state.listings].flatMap(([name, listing]) => (mayBeNamed(name) ? [...listing.rows.values()] : []));
  for (const row of items.flatMap((item) => item.rows)) {
    if (state.listings.get(row.folder)?.rows.get(row.number) !== row) rows.push(row);
  }
  const latest = new Map(listed.map((seen) => [`${seen.folder}/${seen.number}`, seen]));
  const isEnd = ({ number }: Seen) => Number(ranges.some((range) => range.includes(number)));
  return [...latest.values(), ...rows]
    .filter(({ folder, number }) => mayBeNamed(folder) && ranges.some(([low, high]) => number >= low && number <= high))
    .sort((a, b) => isEnd(b) - isEnd(a))
    .slice(0, MOST)
    .map(({ folder, number, key }) => ({ folder, number, key }));
}

/** With several folders in view: the rows that show a number of the line, and the open message. */
export function inViewFor(line: string, { items, mixed }: Sight, listed: readonly Seen[]): Seen[] | undefined {
  if (!mixed) return undefined;
  const ranges = numberRanges(line);
  const rows = [...listed, ...(mixed.showsNumbers ? items.map(({ row }) => row) : [])];
  const named = rows.filter(({ number }) => ranges.some(([low, high]) => number >= low && number <= high));
  // Leaving some out could make a number that two folders have seem to be of one.
  return [mixed.open ?? [], named.length < MOST ? named : []]
    .flat()
    .map(({ folder, number, key }) => ({ folder, number, key }));
}

/** What the server checks against the files, with those first that the line is taken to mean. */
export const toCheck = (inView: readonly Seen[] = [], shown: readonly Seen[]) => [...inView, ...shown].slice(0, MOST);
