import type { Key } from '@mailhouse/core/message/key';
import type { MessageView } from '@mailhouse/core/reading/message-view';
import { isOtherMessage, type Likeness } from '@mailhouse/core/sync/body';
import type { Row } from '@mailhouse/core/sync/feed';
import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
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

/** One account's stored messages. Drafts and queued operations are in other databases, out of eviction's reach. */
export class BodyStore {
  #database: Promise<IDBPDatabase<Schema>> | undefined;

  /** Without `mayCreate`, a database that sign-out has wiped stays away. */
  constructor(
    private readonly accountId: string,
    private readonly mayCreate = true,
  ) {}

  #open(): Promise<IDBPDatabase<Schema>> {
    this.#database ??= openDB<Schema>(storageNames(this.accountId).bodies, VERSION, {
      upgrade: (database, _old, _new, transaction) => {
        transaction.done.catch(() => {});
        if (!this.mayCreate) return transaction.abort();
        for (const name of Array.from(database.objectStoreNames)) database.deleteObjectStore(name);
        for (const name of STORES) database.createObjectStore(name);
      },
      blocking: () => void this.close(),
    });
    return this.#database;
  }

  async close(): Promise<void> {
    (await this.#database?.catch(() => undefined))?.close();
  }

  async holdings(): Promise<Holding[]> {
    return (await this.#open()).getAll('holdings');
  }

  async body(key: Key): Promise<StoredBody | undefined> {
    return (await this.#open()).get('bodies', key);
  }

  async texts(rows: readonly Row[]): Promise<(string | undefined)[]> {
    const transaction = (await this.#open()).transaction(['holdings', 'texts']);
    return Promise.all(
      rows.map(async (row) => {
        const holding = await transaction.objectStore('holdings').get(row.key);
        return holding && !isOtherMessage(holding, row) ? transaction.objectStore('texts').get(row.key) : undefined;
      }),
    );
  }

  async put(messages: readonly { body: StoredBody; text: string; openedAt?: number }[]): Promise<void> {
    const transaction = (await this.#open()).transaction(STORES, 'readwrite');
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
    await Promise.all([...writes, transaction.done]);
  }

  async markOpened(key: Key, openedAt: number): Promise<void> {
    const { store, done } = (await this.#open()).transaction('holdings', 'readwrite');
    await Promise.all([store.get(key).then((holding) => holding && store.put({ ...holding, openedAt }, key)), done]);
  }

  async evict(keys: readonly Key[]): Promise<void> {
    const transaction = (await this.#open()).transaction(STORES, 'readwrite');
    const deletions = STORES.flatMap((name) => keys.map((key) => transaction.objectStore(name).delete(key)));
    await Promise.all([...deletions, transaction.done]);
  }

  /** An answer that is named by a message's key is evicted with that message. */
  async remember(name: string, answer: unknown): Promise<void> {
    await (await this.#open()).put('answers', answer, name);
  }

  async recall<T>(name: string): Promise<T | undefined> {
    return (await (await this.#open()).get('answers', name)) as T | undefined;
  }
}
