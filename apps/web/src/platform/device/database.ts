import {
  type IDBPDatabase,
  type IDBPObjectStore,
  type IDBPTransaction,
  type OpenDBCallbacks,
  openDB,
  type StoreNames,
} from 'idb';
import { onPageCached, whenRestored } from './page-cache.ts';

/** How long a transaction may wait to start. They are counted one by one, so a busy or sleeping page loses none. */
const PATIENCE_SECONDS = 8;

const noAnswer = () => new Error('the browser’s storage does not answer');

/**
 * An IndexedDB database that holds up nobody. It lets go while the page is in the back/forward cache, and for good when
 * another page deletes or upgrades it. When another page holds it, work fails rather than waits for ever.
 */
export class Database<Schema> {
  #connection: Promise<IDBPDatabase<Schema>> | undefined;
  readonly #unfinished = new Set<{ abort(): void }>();
  #overdue = 0;

  constructor(
    private readonly name: string,
    private readonly version: number,
    private readonly upgrade: NonNullable<OpenDBCallbacks<Schema>['upgrade']>,
  ) {
    onPageCached(() => {
      for (const transaction of this.#unfinished) {
        try {
          transaction.abort();
        } catch {
          // It is being committed, which needs nothing more of this page.
        }
      }
      void this.close();
      this.#connection = undefined;
    });
  }

  async close(): Promise<void> {
    await this.#connection?.then(
      (connection) => connection.close(),
      () => {},
    );
  }

  /** Resolves when the transaction is complete. If that was lost with its connection, `work` runs again in another. */
  transact<Names extends readonly StoreNames<Schema>[], Mode extends IDBTransactionMode, T>(
    stores: Names,
    mode: Mode,
    work: (transaction: IDBPTransaction<Schema, Names, Mode>) => Promise<T>,
    options?: IDBTransactionOptions,
  ): Promise<T> {
    return this.#inTime(async (started) => {
      for (;;) {
        if (whenRestored()) await whenRestored();
        const connection = this.#connect();
        try {
          const transaction = (await connection).transaction(stores, mode, options);
          this.#unfinished.add(transaction);
          const done = transaction.done.finally(() => this.#unfinished.delete(transaction));
          // A first request is answered once the transaction has its turn.
          const probe = transaction.objectStore(stores[0] as Names[number]).count(0 as never);
          const [, , result] = await Promise.all([done, probe.then(started), (async () => work(transaction))()]);
          return result;
        } catch (error) {
          if (connection === this.#connection) throw error;
        }
      }
    });
  }

  read<Name extends StoreNames<Schema>, T>(
    name: Name,
    ask: (store: IDBPObjectStore<Schema, Name[], Name>) => Promise<T>,
  ): Promise<T> {
    return this.transact([name], 'readonly', (transaction) => ask(transaction.objectStore(name)));
  }

  /** Makes one change, and commits it at once: left to itself, it would wait for this page, which may be closing. */
  async commit<Name extends StoreNames<Schema>>(
    name: Name,
    change: (store: IDBPObjectStore<Schema, Name[], Name, 'readwrite'>) => Promise<unknown>,
    options?: IDBTransactionOptions,
  ): Promise<void> {
    const work = (transaction: IDBPTransaction<Schema, Name[], 'readwrite'>) => {
      const changed = change(transaction.objectStore(name));
      transaction.commit();
      return changed;
    };
    await this.transact([name], 'readwrite', work, options);
  }

  #connect(): Promise<IDBPDatabase<Schema>> {
    const open = async () =>
      openDB<Schema>(this.name, this.version, {
        upgrade: this.upgrade,
        blocking: () => void this.close(),
        // Safari drops the connections of an app that has been in the background.
        terminated: () => {
          this.#connection = undefined;
        },
      });
    this.#connection ??= open();
    return this.#connection;
  }

  /** Fails unless `work` says in time that it has started. Until it then does, further work fails at once. */
  #inTime<T>(work: (started: () => void) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#overdue > 0) throw noAnswer();
      let seconds = 0;
      const clock = setInterval(() => {
        if (++seconds !== PATIENCE_SECONDS) return;
        this.#overdue++;
        reject(noAnswer());
      }, 1000);
      const started = () => {
        clearInterval(clock);
        if (seconds >= PATIENCE_SECONDS) this.#overdue--;
        seconds = 0;
      };
      void work(started).then(resolve, reject).then(started);
    });
  }
}
