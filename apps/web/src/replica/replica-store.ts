import { formatRanges, parseRanges } from '@mailhouse/core/sequences/ranges';
import type { Changes, Row } from '@mailhouse/core/sync/feed';
import { applyChanges, type Listing, type MailState } from '@mailhouse/core/sync/mail-state';
import type { Operation } from '@mailhouse/core/sync/operation';
import { Rows } from '@mailhouse/core/sync/rows';
import type { DBSchema, IDBPTransaction } from 'idb';
import { Database } from '../platform/device/database.ts';
import { storageNames } from '../platform/device/storage-names.ts';

/** The confirmed state. `revision` counts the writes of all tabs. */
export interface Confirmed {
  revision: number;
  state?: MailState;
}

interface Head extends Omit<MailState, 'listings'> {
  /** What led to this revision, so that a tab that is one behind need not read everything. */
  changes: Changes;
}

interface Schema extends DBSchema {
  revision: { key: 0; value: number };
  head: { key: 0; value: Head };
  listings: { key: string; value: { folder: string; numbers: string } };
  /** By folder and page of `Rows`. */
  rows: { key: [string, number]; value: Row[] };
  queue: { key: number; value: Operation; indexes: { id: string } };
}

const STORES = ['revision', 'head', 'listings', 'rows', 'queue'] as const;
type Transaction<Mode extends IDBTransactionMode> = IDBPTransaction<Schema, typeof STORES, Mode>;

/** Raise it, with a step in `upgrade`, when a record changes shape. All but `queue` may simply be cleared. */
const VERSION = 1;

/** One mailbox's confirmed state and queue in IndexedDB. Each method is one transaction. */
export class ReplicaStore {
  readonly #database: Database<Schema>;

  constructor(copyId: string) {
    this.#database = new Database<Schema>(storageNames(copyId).replica, VERSION, (database) => {
      for (const name of ['revision', 'head', 'rows'] as const) database.createObjectStore(name);
      database.createObjectStore('listings', { keyPath: 'folder' });
      database.createObjectStore('queue', { autoIncrement: true }).createIndex('id', 'id');
    });
  }

  /** `known` is what this tab has in memory. */
  read(known: Confirmed): Promise<{ confirmed: Confirmed; queue: Operation[] }> {
    return this.#database.transact(STORES, 'readonly', async (transaction) => {
      const [queue, revision = 0] = await Promise.all([
        transaction.objectStore('queue').getAll(),
        transaction.objectStore('revision').get(0),
      ]);
      if (revision === known.revision) return { confirmed: known, queue };
      const head = await transaction.objectStore('head').get(0);
      if (!head) return { confirmed: { revision }, queue };
      const { changes, ...rest } = head;
      const isNext = known.state && revision === known.revision + 1;
      const state = isNext
        ? applyChanges(known.state, changes)
        : { ...rest, listings: await readListings(transaction) };
      return { confirmed: { revision, state }, queue };
    });
  }

  /** The state with only some pages of its rows, which takes one round trip however much is stored. */
  glance(pages: readonly [folder: string, page: number][]): Promise<{ state?: MailState; queue: Operation[] }> {
    return this.#database.transact(STORES, 'readonly', async (transaction) => {
      const [queue, head, listing, ...found] = await Promise.all([
        transaction.objectStore('queue').getAll(),
        transaction.objectStore('head').get(0),
        transaction.objectStore('listings').get(pages[0]?.[0] ?? ''),
        ...pages.map((page) => transaction.objectStore('rows').get(page)),
      ]);
      if (!head || !listing || found.includes(undefined)) return { queue };
      const { changes: _, ...rest } = head;
      return {
        queue,
        state: {
          ...rest,
          listings: listingsOf(
            [listing],
            found.filter((page) => page !== undefined),
          ),
        },
      };
    });
  }

  async enqueue(operation: Operation): Promise<void> {
    await this.#database.commit('queue', (queue) => queue.add(operation), { durability: 'strict' });
  }

  /** Leaves only the queue. The revision moves on, so that no tab builds on what it has in memory. */
  async forgetState(): Promise<void> {
    await this.#database.transact(STORES, 'readwrite', async (transaction) => {
      const revisions = transaction.objectStore('revision');
      const copied = STORES.filter((name) => name !== 'queue' && name !== 'revision');
      await Promise.all(copied.map((name) => transaction.objectStore(name).clear()));
      await revisions.put(((await revisions.get(0)) ?? 0) + 1, 0);
    });
  }

  /**
   * Stores the state that `changes` led to, and drops the operations that it includes. Returns false, and
   * writes nothing, if another tab has written since `before`.
   */
  write(before: Confirmed, after: MailState, changes: Changes, done: readonly string[]): Promise<boolean> {
    return this.#database.transact(STORES, 'readwrite', async (transaction) => {
      const queue = transaction.objectStore('queue');
      const [revision = 0, ...places] = await Promise.all([
        transaction.objectStore('revision').get(0),
        ...done.map((id) => queue.index('id').getKey(id)),
      ]);
      if (revision !== before.revision) return false;
      const { listings, ...head } = after;
      const old = before.state?.listings ?? new Map<string, Listing>();
      await Promise.all([
        transaction.objectStore('revision').put(revision + 1, 0),
        transaction.objectStore('head').put({ ...head, changes }, 0),
        ...places.map((place) => place !== undefined && queue.delete(place)),
        ...[...new Set([...old.keys(), ...listings.keys()])].flatMap((folder) =>
          writeListing(transaction, folder, old.get(folder), listings.get(folder)),
        ),
      ]);
      return true;
    });
  }
}

async function readListings(transaction: Transaction<'readonly'>): Promise<Map<string, Listing>> {
  const [stored, pages] = await Promise.all([
    transaction.objectStore('listings').getAll(),
    transaction.objectStore('rows').getAll(),
  ]);
  return listingsOf(stored, pages);
}

function listingsOf(stored: Schema['listings']['value'][], pages: Row[][]): Map<string, Listing> {
  const held = new Map(stored.map(({ folder }) => [folder, [] as Row[]]));
  for (const page of pages) held.get(page[0]?.folder ?? '')?.push(...page);
  return new Map(
    stored.map(({ folder, numbers }) => [
      folder,
      { numbers: parseRanges(numbers).reverse(), rows: Rows.of(held.get(folder)) },
    ]),
  );
}

function writeListing(
  transaction: Transaction<'readwrite'>,
  folder: string,
  before: Listing | undefined,
  after: Listing | undefined,
): Promise<unknown>[] {
  if (before === after) return [];
  const held = after?.rows ?? Rows.of();
  const [listings, pages] = [transaction.objectStore('listings'), transaction.objectStore('rows')];
  const writes = held.pagesChangedSince(before?.rows ?? Rows.of()).map((page) => {
    const rows = held.page(page);
    return rows.length > 0 ? pages.put(rows, [folder, page]) : pages.delete([folder, page]);
  });
  if (!after) return [...writes, listings.delete(folder)];
  if (after.numbers === before?.numbers) return writes;
  return [...writes, listings.put({ folder, numbers: formatRanges(after.numbers) })];
}
