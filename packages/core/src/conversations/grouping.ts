import type { Row } from '../sync/feed.ts';
import type { Kinship } from './kinship.ts';

/** Of messages that are the same in all their bytes, the first is kept. */
export function withoutCopies(rows: readonly Row[]): Row[] {
  const distinct = new Map<string, Row>();
  for (const row of rows) {
    const name = row.print ?? row.key;
    if (!distinct.has(name)) distinct.set(name, row);
  }
  return [...distinct.values()];
}

/** By date, except that an answer never stands before what it answers, whatever the senders' clocks said. */
export function inReadingOrder<T extends Kinship & { date: number }>(messages: readonly T[]): T[] {
  const byDate = messages.toSorted((a, b) => a.date - b.date);
  const byId = new Map(byDate.toReversed().map((message) => [message.ownId, message]));
  const entered = new Set<T>();
  const ordered = new Set<T>();
  const stack = byDate.toReversed();
  for (let message = stack.at(-1); message; message = stack.at(-1)) {
    if (entered.has(message)) {
      ordered.add(message);
      stack.pop();
      continue;
    }
    entered.add(message);
    for (const id of message.ancestorIds?.toReversed() ?? []) {
      const ancestor = byId.get(id);
      if (ancestor && !entered.has(ancestor)) stack.push(ancestor);
    }
  }
  return [...ordered];
}
