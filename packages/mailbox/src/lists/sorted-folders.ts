import type { Key } from '@mailhouse/core/message/key';
import { inOrder, isByTime, type Standing, standingOf } from '@mailhouse/core/sorting/list-order';
import type { TreeMirror } from '../index/tree-mirror.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';
import { catchUp, membersOf, rowsAt, threadAt } from './conversations.ts';
import { type Arrangement, FolderOrder } from './folder-order.ts';
import type { Page, Range } from './page.ts';

const ORDERS_KEPT = 4;

export interface WantedStretch extends Arrangement, Range {
  /** If this message is in the folder, the stretch lies around it, and `offset` does not count. */
  around?: Key | undefined;
  /** The client has every row from this number up. The stretch goes on to both sides for as long as those last. */
  heldFrom?: number | undefined;
}

export interface Stretch {
  offset: number;
  total: number;
  /** Of the messages that the lines asked for show. */
  numbers: number[];
  /** Absent at the start of the whole order, and at its end. */
  first?: Standing | undefined;
  last?: Standing | undefined;
  /** How many messages have yet to be indexed. Until none has, the order may lack some. */
  remaining: number;
}

/** Puts a folder in order for a client that holds only a part of it. */
export class SortedFolders {
  /** The last used comes last. Each device may have an order of its own. */
  readonly #orders = new Map<string, FolderOrder>();

  constructor(private readonly parts: MailboxParts) {}

  page({ offset, count, ...arrangement }: Arrangement & Range): Promise<Page> {
    const { index, owner } = this.parts;
    const { folder, sort, isGrouped } = arrangement;
    return index.use(async (mirror) => {
      await catchUp(mirror, folder);
      const numbers = await this.#orderFor(arrangement).numbersIn(mirror);
      const items = numbers.slice(offset, offset + count).map((number) => {
        const thread = isGrouped ? threadAt(mirror, { folder, number }) : undefined;
        const { here = [], count } = thread === undefined ? {} : membersOf(mirror, owner, thread, folder);
        const others = here.filter((member) => member.number !== number);
        const rows = rowsAt(mirror, owner, [{ folder, number }, ...others]);
        return { rows: isByTime(sort) ? inOrder(rows, { sort, isAscending: false }) : rows, count };
      });
      return { total: numbers.length, items, remaining: mirror.folders.get(folder)?.backlogSize ?? 0 };
    });
  }

  /** Where a stretch of the order starts and ends, for a client that puts the rows between in order itself. */
  stretch({ offset: asked, count, around, heldFrom, ...arrangement }: WantedStretch): Promise<Stretch> {
    const { index, owner } = this.parts;
    const { folder, sort } = arrangement;
    return index.use(async (mirror) => {
      await catchUp(mirror, folder);
      const numbers = await this.#orderFor(arrangement).numbersIn(mirror);
      const line = around === undefined ? -1 : this.#lineOf(mirror, arrangement, numbers, around);
      const start = Math.max(0, Math.min(line < 0 ? asked : line - (count >> 1), numbers.length - count));
      const isHeld = (at: number) => heldFrom !== undefined && (numbers[at] ?? 0) >= heldFrom;
      let [offset, end] = [start, Math.min(numbers.length, start + count)];
      while (isHeld(offset - 1)) offset--;
      while (isHeld(end)) end++;
      const standingAt = (at: number) =>
        rowsAt(mirror, owner, [{ folder, number: numbers[at] ?? 0 }]).map((row) => standingOf(row, sort))[0];
      return {
        offset,
        total: numbers.length,
        numbers: numbers.slice(start, start + count),
        first: offset > 0 ? standingAt(offset) : undefined,
        last: end < numbers.length ? standingAt(end - 1) : undefined,
        remaining: mirror.folders.get(folder)?.backlogSize ?? 0,
      };
    });
  }

  /** The index of the line that stands for a message, or -1. */
  #lineOf(mirror: TreeMirror, { folder, isGrouped }: Arrangement, numbers: readonly number[], key: Key): number {
    const entry = mirror.messages.withKey(key);
    if (entry?.folder !== folder) return -1;
    const thread = isGrouped ? threadAt(mirror, entry) : undefined;
    const members = thread === undefined ? [entry] : membersOf(mirror, this.parts.owner, thread, folder).here;
    const own = new Set(members.map(({ number }) => number));
    return numbers.findIndex((number) => own.has(number));
  }

  #orderFor(arrangement: Arrangement): FolderOrder {
    const name = JSON.stringify(arrangement);
    const order = this.#orders.get(name) ?? new FolderOrder(arrangement);
    this.#orders.delete(name);
    this.#orders.set(name, order);
    for (const old of [...this.#orders.keys()].slice(0, -ORDERS_KEPT)) this.#orders.delete(old);
    return order;
  }
}
