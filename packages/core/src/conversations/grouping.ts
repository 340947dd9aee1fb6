import type { Row } from '../sync/feed.ts';
import { idsOf, type Kinship } from './kinship.ts';

/**
 * Messages joined by any chain of ids, also through messages that are missing. No tree is built, so loops and
 * contradictions do no harm. Each group, and the groups by their first members, keep the order given.
 */
export function groupConversations<T extends Kinship>(messages: Iterable<T>): T[][] {
  const towardsRoot = new Map<number, number>();
  const rootOf = (id: number) => {
    let at = id;
    for (let next = towardsRoot.get(at); next !== undefined; next = towardsRoot.get(at)) {
      const further = towardsRoot.get(next) ?? next;
      towardsRoot.set(at, further);
      at = further;
    }
    return at;
  };

  const all = [...messages];
  for (const message of all) {
    let root: number | undefined;
    for (const id of idsOf(message)) {
      const other = rootOf(id);
      root ??= other;
      if (other !== root) towardsRoot.set(other, root);
    }
  }

  const groups = new Map<number | T, T[]>();
  for (const message of all) {
    const id = message.ownId ?? message.ancestorIds?.[0];
    const name = id === undefined ? message : rootOf(id);
    const group = groups.get(name);
    if (group) group.push(message);
    else groups.set(name, [message]);
  }
  return [...groups.values()];
}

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
