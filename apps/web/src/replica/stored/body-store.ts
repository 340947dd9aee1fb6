import type { Key } from '@mailhouse/core/message/key';
import type { MessageView } from '@mailhouse/core/reading/message-view';
import { isOtherMessage, type Likeness } from '@mailhouse/core/sync/body';
import type { Row } from '@mailhouse/core/sync/feed';
import type { DBSchema } from 'idb';
import { Database } from '../../platform/device/database.ts';
import { storageNames } from '../../platform/device/storage-names.ts';

/** What deciding to keep or evict a body needs. */
export interface Holding extends Likeness {
  key: Key;
  /** The space that it takes here. */
  bytes: number;
  isWhole: boolean;
  openedAt?: number;
}

export interface StoredBody {
  /** As it was when the body was stored. */
  row: Row;
  source: Uint8Array<ArrayBuffer>;
  /** Only with an abridged source. */
  view?: MessageView;
}

interface Schema extends DBSchema {
  holdings: { key: string; value: Holding };
  bodies: { key: string; value: StoredBody };
  texts: { key: string; value: string };
  /** What the server last said, by the name of the question. */
  answers: { key: string; value: unknown };
}

const STORES = ['holdings', 'bodies', 'texts', 'answers'] as const;

/** All of it can be fetched again, so a change of shape needs only a higher version. */
const VERSION = 1;

/** One mailbox's stored messages. Drafts and queued operations are in other databases, out of eviction's reach. */
export class BodyStore {
  readonly #database: Database<Schema>;

  /** Without `mayCreate`, a database that has been wiped stays away. */
  constructor(copyId: string, mayCreate = true) {
    const { bodies } = storageNames(copyId);
    this.#database = new Database<Schema>(bodies, VERSION, (database, _old, _new, transaction) => {
      transaction.done.catch(() => {});
      if (!mayCreate) return transaction.abort();
      for (const name of Array.from(database.objectStoreNames)) database.deleteObjectStore(name);
      for (const name of STORES) database.createObjectStore(name);
    });
  }

  close(): Promise<void> {
    return this.#database.close();
  }

  holdings(): Promise<Holding[]> {
    return this.#database.read('holdings', (holdings) => holdings.getAll());
  }

  body(key: Key): Promise<StoredBody | undefined> {
    return this.#database.read('bodies', (bodies) => bodies.get(key));
  }

  texts(rows: readonly Row[]): Promise<(string | undefined)[]> {
    return this.#database.transact(['holdings', 'texts'], 'readonly', (transaction) =>
      Promise.all(
        rows.map(async (row) => {
          const holding = await transaction.objectStore('holdings').get(row.key);
          return holding && !isOtherMessage(holding, row) ? transaction.objectStore('texts').get(row.key) : undefined;
        }),
      ),
    );
  }

  async put(messages: readonly { body: StoredBody; text: string; openedAt?: number }[]): Promise<void> {
    await this.#database.transact(STORES, 'readwrite', (transaction) => {
      const writes = messages.flatMap(({ body, text, openedAt }) => {
        const { row, source, view } = body;
        const { key, size, epoch, fileId, print } = row;
        const bytes = source.length + text.length + JSON.stringify([row, view]).length;
        return [
          transaction
            .objectStore('holdings')
            .put({ key, size, epoch, fileId, print, bytes, isWhole: !view, openedAt }, key),
          transaction.objectStore('bodies').put(body, key),
          transaction.objectStore('texts').put(text, key),
        ];
      });
      return Promise.all(writes);
    });
  }

  markOpened(key: Key, openedAt: number): Promise<void> {
    return this.#database.transact(['holdings'], 'readwrite', async (transaction) => {
      const holdings = transaction.objectStore('holdings');
      const holding = await holdings.get(key);
      if (holding) await holdings.put({ ...holding, openedAt }, key);
    });
  }

  async evict(keys: readonly Key[]): Promise<void> {
    await this.#database.transact(STORES, 'readwrite', (transaction) =>
      Promise.all(STORES.flatMap((name) => keys.map((key) => transaction.objectStore(name).delete(key)))),
    );
  }

  /** An answer that is named by a message's key is evicted with that message. */
  remember(name: string, answer: unknown): Promise<void> {
    return this.#database.commit('answers', (answers) => answers.put(answer, name));
  }

  async recall<T>(name: string): Promise<T | undefined> {
    return (await this.#database.read('answers', (answers) => answers.get(name))) as T | undefined;
  }
}
