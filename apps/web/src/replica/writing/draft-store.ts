import type { Origin, StoredDraft, WebDraft } from '@mailhouse/mailbox/drafts/web-draft';
import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import { storageNames } from '../../platform/device/storage-names.ts';

/** A draft on this device, with all that is still to be done about it. */
export interface DraftRecord {
  id: string;
  draft: WebDraft;
  origin?: Origin;
  /** The copy in the draft folder. */
  stored?: StoredDraft;
  /** Counts the edits. What the form gave, or what was opened, is revision 0. */
  revision: number;
  storedRevision: number;
  /** A save that has had no answer. It is repeated as it was, so that the server can tell. */
  saving?: { id: string; draft: WebDraft; revision: number };
  /** The ids of the attachments that the server does not have yet. */
  uploads: string[];
  /** `since`: when Send was pressed. `wasAsked`: the server may know of it. */
  sending?: { id: string; at?: number; since: number; wasAsked?: boolean };
}

/** Whether this device has anything of it that the server lacks. */
export const hasWork = ({ revision, storedRevision, sending }: DraftRecord) =>
  revision !== storedRevision || sending !== undefined;

interface Schema extends DBSchema {
  drafts: { key: string; value: DraftRecord };
  files: { key: string; value: Blob };
}

/** Raise it, with a step in `upgrade`, when a record changes shape: old ones hold people's text. */
const VERSION = 1;

/** One account's unsent work in IndexedDB. Where storage is refused or full, it lasts as long as the page. */
export class DraftStore {
  readonly #database: Promise<IDBPDatabase<Schema>> | undefined;
  readonly #files = new Map<string, Blob>();
  #hasFailed = false;

  /** Without an account, nothing is to be kept on this device. */
  constructor(
    accountId: string | undefined,
    private readonly onFailure: () => void,
  ) {
    const open = async (accountId: string) =>
      openDB<Schema>(storageNames(accountId).drafts, VERSION, {
        upgrade(database) {
          database.createObjectStore('drafts', { keyPath: 'id' });
          database.createObjectStore('files');
        },
        blocking: () => void this.#use(async (database) => database.close()),
      });
    this.#database = accountId === undefined ? undefined : open(accountId);
    // Its first use tells of a failure.
    this.#database?.catch(() => {});
  }

  /** Whether what is put here outlives the page. */
  get isDurable(): boolean {
    return this.#database !== undefined && !this.#hasFailed;
  }

  async #use<T>(work: (database: IDBPDatabase<Schema>) => Promise<T>): Promise<T | undefined> {
    try {
      return this.#database && (await work(await this.#database));
    } catch {
      if (!this.#hasFailed) this.onFailure();
      this.#hasFailed = true;
      return undefined;
    }
  }

  async ids(): Promise<string[]> {
    return (await this.#use((database) => database.getAllKeys('drafts'))) ?? [];
  }

  get(id: string): Promise<DraftRecord | undefined> {
    return this.#use((database) => database.get('drafts', id));
  }

  async put(record: DraftRecord): Promise<void> {
    await this.#use((database) => {
      const transaction = database.transaction('drafts', 'readwrite');
      const written = transaction.store.put(record);
      // Left to itself, it would wait for this page, which may be closing.
      transaction.commit();
      return Promise.all([written, transaction.done]);
    });
  }

  async delete({ id, uploads }: DraftRecord): Promise<void> {
    await this.#use((database) => database.delete('drafts', id));
    for (const upload of uploads) await this.deleteFile(upload);
  }

  async file(id: string): Promise<Blob | undefined> {
    return this.#files.get(id) ?? this.#use((database) => database.get('files', id));
  }

  async putFile(id: string, file: Blob): Promise<void> {
    this.#files.set(id, file);
    await this.#use((database) => database.put('files', file, id));
  }

  async deleteFile(id: string): Promise<void> {
    this.#files.delete(id);
    await this.#use((database) => database.delete('files', id));
  }
}
