import type { MailboxParts } from '../opening/mailbox-parts.ts';
import { catchUp, membersOf, rowsAt, threadAt } from './conversations.ts';
import { type Arrangement, FolderOrder } from './folder-order.ts';
import type { Page, Range } from './page.ts';

const ORDERS_KEPT = 4;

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
        if (sort === 'date') others.sort((a, b) => b.date - a.date);
        return { rows: rowsAt(mirror, owner, [{ folder, number }, ...others]), count };
      });
      return { total: numbers.length, items, remaining: mirror.folders.get(folder)?.backlogSize ?? 0 };
    });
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
