import type { Key } from '@mailhouse/core/message/key';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import type { ListItems } from '../../replica/lists/list-items.ts';

export interface Seen {
  folder: string;
  number: number;
  key: Key;
}

/** What the user had in view at one moment. */
export interface Sight {
  state: MailState;
  list: ListItems | undefined;
}

const MOST = 5000;
const SPEC = /^(\d+|[a-z]+|\.)(?:-(\d+|[a-z]+|\.)|[:=][+-]?\d+)?$/;

/** The numbers that a line may name, as ranges. The server checks only those that a command does select. */
export function numberRanges(line: string): [number, number][] {
  return line.split(/[\s`'"]+/).flatMap((word): [number, number][] => {
    const [, first = '', last = first] = SPEC.exec(word) ?? [];
    const [low, high] = [Number.parseInt(first, 10), Number.parseInt(last, 10)];
    return Number.isNaN(low) && Number.isNaN(high) ? [] : [[low || 1, high || Number.POSITIVE_INFINITY]];
  });
}

/** What the list, and the listings of earlier commands, show under the numbers of a line. `listed` has the newest last. */
export function shownUnder(line: string, folder: string, { state, list }: Sight, listed: readonly Seen[]): Seen[] {
  const ranges = numberRanges(line);
  const mayBeNamed = (name: string) => name === folder || line.includes(name.slice(name.lastIndexOf('/') + 1));
  const rows = [...state.listings].flatMap(([name, listing]) => (mayBeNamed(name) ? [...listing.rows.values()] : []));
  for (let index = 0; list && index < list.length; index++) {
    for (const row of list.at(index)?.rows ?? []) {
      if (state.listings.get(row.folder)?.rows.get(row.number) !== row) rows.push(row);
    }
  }
  const latest = new Map(listed.map((seen) => [`${seen.folder}/${seen.number}`, seen]));
  const isEnd = ({ number }: Seen) => Number(ranges.some((range) => range.includes(number)));
  return [...latest.values(), ...rows]
    .filter(({ folder, number }) => mayBeNamed(folder) && ranges.some(([low, high]) => number >= low && number <= high))
    .sort((a, b) => isEnd(b) - isEnd(a))
    .slice(0, MOST)
    .map(({ folder, number, key }) => ({ folder, number, key }));
}
