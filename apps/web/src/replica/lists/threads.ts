import type { Row } from '@mailhouse/core/sync/feed';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import { Rows } from '@mailhouse/core/sync/rows';

const NO_ROWS = Rows.of();

/** A row that the first release stored names no thread. Most are named by their first message. */
export const threadOf = ({ thread, ancestorIds, ownId }: Row) => thread ?? ancestorIds?.[0] ?? ownId;

/** The held rows of each conversation, in all folders. It catches up with a state by what has changed in it. */
export class Threads {
  readonly #members = new Map<number, Set<Row>>();
  #listings: MailState['listings'] = new Map();

  /** A row and the others of its conversation. The trash counts only from within. */
  membersOf(state: MailState, row: Row): Row[] {
    this.#follow(state);
    const members = [row];
    for (const other of this.#members.get(threadOf(row) ?? Number.NaN) ?? []) {
      if (other.key !== row.key && (other.folder === row.folder || other.folder !== state.layout.trash))
        members.push(other);
    }
    return members;
  }

  #follow({ listings }: MailState): void {
    const before = this.#listings;
    if (before === listings) return;
    this.#listings = listings;
    for (const [name, { rows }] of before) if (!listings.has(name)) this.#change(rows, NO_ROWS);
    for (const [name, { rows }] of listings) this.#change(before.get(name)?.rows ?? NO_ROWS, rows);
  }

  #change(older: Rows, newer: Rows): void {
    for (const [before, after] of newer.changesSince(older)) {
      const [left, joined] = [before && threadOf(before), after && threadOf(after)];
      if (after && joined !== undefined) this.#members.set(joined, (this.#members.get(joined) ?? new Set()).add(after));
      if (!before || left === undefined) continue;
      const members = this.#members.get(left);
      members?.delete(before);
      if (members?.size === 0) this.#members.delete(left);
    }
  }
}
