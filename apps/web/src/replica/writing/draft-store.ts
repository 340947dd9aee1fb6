import type { Origin, StoredDraft, WebDraft } from '@mailhouse/mailbox/drafts/web-draft';
import type { DBSchema } from 'idb';
import { Database } from '../../platform/device/database.ts';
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
  /** The first release stored Blobs, which WebKit refuses in a private session. */
  files: { key: string; value: ArrayBuffer | Blob };
}

/** Raise it, with a step in `upgrade`, when a record changes shape: old ones hold people's text. */
const VERSION = 1;

const databaseOf = (copyId: string) =>
  new Database<Schema>(storageNames(copyId).drafts, VERSION, (database) => {
    database.createObjectStore('drafts', { keyPath: 'id' });
    database.createObjectStore('files');
  });

/** One account's unsent work in IndexedDB. Where storage is refused or full, it lasts as long as the page. */
export class DraftStore {
  readonly #database: Database<Schema> | undefined;
  readonly #files = new Map<string, Blob>();
  #filesOnTheirWay = 0;
  #hasFailed = false;

  /** Without an account, nothing is to be kept on this device. */
  constructor(
    copyId: string | undefined,
    private readonly onFailure: () => void,
  ) {
    this.#database = copyId === undefined ? undefined : databaseOf(copyId);
  }

  /** Removes the drafts that the server has all of, or that nobody has written in: they are mail, not work. */
  static keepOnlyWork(copyId: string): Promise<void> {
    return databaseOf(copyId).transact(['drafts'], 'readwrite', async (transaction) => {
      const drafts = transaction.objectStore('drafts');
      const idle = (await drafts.getAll()).filter((record) => !hasWork(record));
      await Promise.all(idle.map(({ id }) => drafts.delete(id)));
    });
  }

  /** Whether what has been put here would outlive the page. */
  get isDurable(): boolean {
    return this.#database !== undefined && !this.#hasFailed && this.#filesOnTheirWay === 0;
  }

  async #use<T>(work: (database: Database<Schema>) => Promise<T>): Promise<T | undefined> {
    try {
      return this.#database && (await work(this.#database));
    } catch {
      if (!this.#hasFailed) this.onFailure();
      this.#hasFailed = true;
      return undefined;
    }
  }

  async ids(): Promise<string[]> {
    return (await this.#use((database) => database.read('drafts', (drafts) => drafts.getAllKeys()))) ?? [];
  }

  get(id: string): Promise<DraftRecord | undefined> {
    return this.#use((database) => database.read('drafts', (drafts) => drafts.get(id)));
  }

  async put(record: DraftRecord): Promise<void> {
    await this.#use((database) => database.commit('drafts', (drafts) => drafts.put(record)));
  }

  async delete({ id, uploads }: DraftRecord): Promise<void> {
    await this.#use((database) => database.commit('drafts', (drafts) => drafts.delete(id)));
    for (const upload of uploads) await this.deleteFile(upload);
  }

  async file(id: string): Promise<Blob | undefined> {
    const file =
      this.#files.get(id) ?? (await this.#use((database) => database.read('files', (files) => files.get(id))));
    return file instanceof ArrayBuffer ? new Blob([file]) : file;
  }

  async putFile(id: string, file: Blob): Promise<void> {
    this.#files.set(id, file);
    this.#filesOnTheirWay++;
    await this.#use(async (database) => {
      // The upload tells of a file that can't be read, and may be over before this has read it.
      const bytes = await file.arrayBuffer().catch(() => undefined);
      if (bytes && this.#files.has(id)) await database.commit('files', (files) => files.put(bytes, id));
    });
    this.#filesOnTheirWay--;
  }

  async deleteFile(id: string): Promise<void> {
    this.#files.delete(id);
    await this.#use((database) => database.commit('files', (files) => files.delete(id)));
  }
}
