import { withoutCopies } from '@mailhouse/core/conversations/grouping';
import type { Key } from '@mailhouse/core/message/key';
import { inOrder } from '@mailhouse/core/sorting/list-order';
import type { Row } from '@mailhouse/core/sync/feed';
import { findRow, type Listing, type MailState, positionOf } from '@mailhouse/core/sync/mail-state';
import { Rows } from '@mailhouse/core/sync/rows';
import type { Api } from '../../platform/api/api.ts';
import type { Replica } from '../replica.ts';
import type { Conversations } from './conversations.ts';
import { type Arrangement, HeldLines } from './held-lines.ts';
import type { Item, ListItems, Times } from './list-items.ts';
import { asHeld, byNumber, byRuns, type Placing, unknown } from './placing.ts';
import { ServerOrder } from './server-order.ts';

export interface Surroundings {
  api: Api;
  replica: Replica;
  conversations: Conversations;
}

export interface ShownFolder {
  items: ListItems;
  /** How many messages the list has, if it is only those on this device. */
  cutAt?: number | undefined;
  /** Whether the server has yet to index some. */
  isIndexing: boolean;
}

const NO_LISTING: Listing = { numbers: [], rows: Rows.of() };
const FEW_ROWS = 500;
/** Lines on each side of those in view, whose conversations are completed along with theirs. */
const NEAR = 60;

/** A folder in one order, kept outside React. `get` gives something new only when the order has changed. */
export class FolderView {
  readonly #held: HeldLines;
  readonly #server: ServerOrder;
  #shown: { inputs: unknown[]; folder: ShownFolder } | undefined;

  constructor(
    private readonly folder: string,
    private readonly arrangement: Arrangement,
    private readonly surroundings: Surroundings,
  ) {
    this.#held = new HeldLines(arrangement);
    this.#server = new ServerOrder(folder, arrangement, this.#held, surroundings);
  }

  readonly subscribe = (listener: () => void) => {
    const stops = [this.surroundings.replica.snapshot.subscribe(listener), this.#server.subscribe(listener)];
    return () => {
      for (const stop of stops) stop();
    };
  };

  readonly get = (): ShownFolder => {
    const { mail: state, failure, isGlance } = this.surroundings.replica.snapshot.get();
    const listing = state?.listings.get(this.folder) ?? NO_LISTING;
    const { sort, isAscending } = this.arrangement;
    const held = this.#held;
    held.follow(listing.rows);
    const isPartial = listing.rows.size < listing.numbers.length;
    const needsServer = isPartial && sort !== 'number';
    const told = needsServer && !failure ? this.#server.toldOf(listing) : undefined;
    const isCut = needsServer && (failure !== undefined || this.#server.get().hasFailed);
    // After an import, the few rows that a new device starts with may well be the oldest.
    const isAwaited = needsServer && !told && !isCut && !isGlance && listing.rows.size < FEW_ROWS;
    const inputs = [isAwaited, held.lines, listing.numbers, listing.rows.size, listing.rows.lineage, told, isCut];
    if (this.#shown?.inputs.every((input, at) => input === inputs[at])) return this.#shown.folder;

    const placing = told
      ? byRuns(held, told.runs, told.total + listing.numbers.length - told.messages)
      : isPartial && !needsServer
        ? byNumber(held, listing, isAscending)
        : isAwaited
          ? unknown(Math.min(listing.numbers.length, NEAR))
          : asHeld(held);
    const items = this.#itemsBy(placing, listing, needsServer && !failure);
    const folder = { items, cutAt: isCut && !told ? listing.rows.size : undefined, isIndexing: !!told?.isIndexing };
    this.#shown = { inputs, folder };
    return folder;
  };

  /** Has the list learn where a message stands that it can't place. */
  seek(key: Key): void {
    if (this.arrangement.sort !== 'number') this.#server.seek(key);
  }

  get #state(): MailState | undefined {
    return this.surroundings.replica.snapshot.get().mail;
  }

  #rowAt(number: number | undefined): Row | undefined {
    return number === undefined ? undefined : this.#state?.listings.get(this.folder)?.rows.get(number);
  }

  #itemOf(row: Row | undefined): Item | undefined {
    const state = this.#state;
    if (!row || !state || !this.arrangement.isGrouped) return row && { row, rows: [row] };
    const members = this.surroundings.conversations.threads.membersOf(state, row);
    if (members.length === 1) return { row, rows: members };
    const here = members.slice(1).filter(({ folder }) => folder === this.folder);
    return { row, rows: [row, ...inOrder(here, this.#held.memberOrder)], count: withoutCopies(members).length };
  }

  #itemsBy(placing: Placing, listing: Listing, asksServer: boolean): ListItems {
    const { folder, arrangement } = this;
    const { api } = this.surroundings;
    return {
      folder,
      length: placing.length,
      digits: String(listing.numbers[0] ?? 0).length,
      times: this.#timesBy(placing),
      at: (index) => this.#itemOf(this.#rowAt(placing.numberAt(index))),
      placeAt(index) {
        const number = placing.numberAt(index);
        return number === undefined ? undefined : { folder, number };
      },
      indexOf: (place) => {
        if (place.folder !== folder) return -1;
        const row = this.#rowAt(place.number);
        if (row) return placing.indexOf(this.#held.lineOf(row));
        return arrangement.sort === 'number' ? placing.indexOf([place.number, place.number]) : -1;
      },
      find: (key) => this.#state && findRow(this.#state, folder, key),
      fetch: asksServer
        ? (offset, count) => api.lists.sorted.query({ folder, ...arrangement, offset, count })
        : undefined,
      show: (offset, count) => this.#show(placing, listing, asksServer, offset, count),
    };
  }

  #timesBy({ spans }: Placing): Times | undefined {
    const { sort: field } = this.arrangement;
    if (field !== 'received' && field !== 'date') return undefined;
    const { lines } = this.#held;
    return {
      field,
      spans: spans.map(({ index, from, to }) => [index, index + to - from]),
      at(wanted) {
        const span = spans.findLast(({ index }) => index <= wanted);
        return Number(span && lines[span.from + wanted - span.index]?.[0]);
      },
    };
  }

  #show(placing: Placing, listing: Listing, asksServer: boolean, offset: number, count: number): void {
    const { replica, conversations } = this.surroundings;
    const { folder } = this;
    const numbersFrom = (start: number, length: number) =>
      Array.from({ length: Math.min(length, placing.length - start) }, (_, at) => placing.numberAt(start + at));
    const rowsOf = (numbers: (number | undefined)[]) => numbers.flatMap((number) => this.#rowAt(number) ?? []);
    const numbers = numbersFrom(offset, count);

    const ends = this.arrangement.sort === 'number' ? [numbers[0], numbers.at(-1)] : [];
    const [low = 0, high = 0] = ends
      .map((number) => Math.max(0, positionOf(listing, number ?? 0)))
      .sort((a, b) => a - b);
    replica.show({ folder, offset: low, count: high - low + 1 });
    if (asksServer) this.#server.show(offset, count, numbers.includes(undefined));
    const near = () => rowsOf(numbersFrom(Math.max(0, offset - NEAR), count + 2 * NEAR));
    conversations.show('list', { rows: this.arrangement.isGrouped ? rowsOf(numbers) : [], near });
  }
}
