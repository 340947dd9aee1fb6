import type { Attachment, StoredDraft, WebDraft } from '@mailhouse/mailbox/drafts/web-draft';
import type { Entry } from '@mailhouse/server/jobs/outbox/entry';
import { isRefusal, newId, sentenceOf, statusOf } from '../../platform/api/api.ts';
import { upload } from '../../platform/api/upload.ts';
import { Observable } from '../../platform/state/observable.ts';
import type { Source } from '../source.ts';
import { type DraftRecord, type DraftStore, hasWork } from './draft-store.ts';

export interface Progress {
  record: DraftRecord;
  /** The attachment on its way, and how much of it has gone, from 0 to 1. */
  uploading?: { id: string; share: number };
  /** Why the server refuses it. Nothing more is tried until the draft changes. */
  problem?: string;
  /** Why the work has to wait. It goes on by itself. */
  delay?: string;
}

export interface Keeper {
  source: Source;
  store: DraftStore;
  isOffline(): boolean;
  /** The stored draft had been changed by someone else, and was left beside the new one. */
  conflicted(): void;
  /** Lets the drafts that were sent earlier go first. */
  sentBefore(time: number): Promise<unknown>;
  queued(draft: DraftInHand, entry: Entry): void;
  /** All that can be done for now is done. */
  rested(draft: DraftInHand): void;
}

const PAUSE_MS = 1500;
/** Someone who never pauses still has the text saved this often. */
const LONGEST_UNSAVED_MS = 15_000;
const RETRY_MS = 5000;

/** A draft from its start until the server has all of it. Each step is written down first, so that any page can go on. */
export class DraftInHand {
  readonly progress: Observable<Progress>;
  #running: Promise<void> | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #unsavedSince: number | undefined;
  #isSaveDue = true;
  #uploading: AbortController | undefined;
  #isEnded = false;

  constructor(
    record: DraftRecord,
    private readonly keeper: Keeper,
  ) {
    this.progress = new Observable<Progress>({ record });
  }

  get record(): DraftRecord {
    return this.progress.get().record;
  }

  get hasWork(): boolean {
    return hasWork(this.record);
  }

  /** Whether it would outlive the page, without the server. */
  get isOnDevice(): boolean {
    return this.keeper.store.isDurable;
  }

  #show(change: Partial<Progress>): void {
    this.progress.set({ ...this.progress.get(), ...change });
  }

  async #change(change: Partial<DraftRecord>): Promise<void> {
    this.#show({ record: { ...this.record, ...change } });
    if (!this.#isEnded) await this.keeper.store.put(this.record);
  }

  edit(change: Partial<WebDraft>, uploads = this.record.uploads): void {
    const { draft, revision } = this.record;
    void this.#change({ draft: { ...draft, ...change }, revision: revision + 1, uploads });
    this.#show({ problem: undefined });
    this.#unsavedSince ??= Date.now();
    this.#isSaveDue = false;
    this.#flushIn(Math.min(PAUSE_MS, this.#unsavedSince + LONGEST_UNSAVED_MS - Date.now()));
  }

  /** `isArchive`: it was packed from a folder. */
  attach(file: Blob, name: string, isArchive = false): void {
    const id = (isArchive ? 'tar-' : '') + newId().slice(0, 16);
    // `isOnDevice` changes when the file is stored.
    void this.keeper.store.putFile(id, file).then(() => this.#show({}));
    const { draft, uploads } = this.record;
    this.edit({ attachments: [...draft.attachments, { id, name: name.slice(-255), size: file.size }] }, [
      ...uploads,
      id,
    ]);
    void this.flush();
  }

  detach(id: string): void {
    const { draft, uploads } = this.record;
    const others = uploads.filter((other) => other !== id);
    this.edit({ attachments: draft.attachments.filter((attachment) => attachment.id !== id) }, others);
    if (this.progress.get().uploading?.id === id) this.#uploading?.abort();
    void this.keeper.store.deleteFile(id);
  }

  /** Resolves when it is in the outbox, refused, or has to wait. */
  send(at?: number): Promise<void> {
    if (!this.record.sending) void this.#change({ sending: { id: newId(), at, since: Date.now() } });
    this.#show({ problem: undefined });
    return this.flush();
  }

  /** Returns false if the server may have it already. */
  takeBack(): boolean {
    if (this.#isEnded || this.record.sending?.wasAsked) return false;
    void this.#change({ sending: undefined });
    return true;
  }

  /** Forgets it on this device. */
  async end(): Promise<void> {
    this.#isEnded = true;
    clearTimeout(this.#timer);
    this.#uploading?.abort();
    await this.keeper.store.delete(this.record);
    const { draft, revision, stored, sending } = this.record;
    const ids = draft.attachments.map(({ id }) => id);
    // An untouched forward's copies are on the server, and no draft names them. If this fails, a sweep finds them.
    if (revision === 0 && !stored && !sending && ids.length > 0)
      this.keeper.source.api.drafts.dropAttachments.mutate({ ids }).catch(() => {});
  }

  #flushIn(milliseconds: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.flush(), milliseconds);
  }

  /** Does what is left to do, as far as the server lets it. */
  flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#isSaveDue = true;
    this.#running ??= this.#work().then(() => {
      this.#running = undefined;
      if (!this.#isEnded) this.keeper.rested(this);
    });
    return this.#running;
  }

  async #work(): Promise<void> {
    try {
      for (let step = this.#nextStep(); step; step = this.#nextStep()) {
        if (this.keeper.isOffline()) throw new Error('offline');
        await step();
        this.#show({ delay: undefined });
      }
    } catch (error) {
      if (isRefusal(error)) {
        this.#show({ problem: sentenceOf(error), delay: undefined });
        await this.#change({ sending: undefined, saving: undefined });
      } else {
        this.#show({ delay: sentenceOf(error) });
        this.#flushIn(RETRY_MS);
      }
    }
  }

  #nextStep(): (() => Promise<void>) | undefined {
    const { draft, uploads, saving, sending, stored, revision, storedRevision } = this.record;
    if (this.#isEnded || this.progress.get().problem) return undefined;
    if (saving) return () => this.#save(saving);
    const attachment = draft.attachments.find(({ id }) => uploads.includes(id));
    if (attachment) return () => this.#upload(attachment);
    if (sending && stored && revision === storedRevision) return () => this.#queue(sending, stored);
    if (!sending && !(this.#isSaveDue && revision !== storedRevision)) return undefined;
    this.#unsavedSince = undefined;
    return () => this.#change({ saving: { id: newId(), draft, revision } });
  }

  async #upload(attachment: Attachment): Promise<void> {
    const { id, name } = attachment;
    const uploading = new AbortController();
    this.#uploading = uploading;
    this.#show({ uploading: { id, share: 0 } });
    try {
      const file = await this.keeper.store.file(id);
      const onProgress = (share: number) => this.#show({ uploading: { id, share } });
      await upload(this.keeper.source.address, attachment, file, onProgress, uploading.signal);
      await this.#change({ uploads: this.record.uploads.filter((other) => other !== id) });
      await this.keeper.store.deleteFile(id);
    } catch (error) {
      if (uploading.signal.aborted) return;
      if (!isRefusal(error)) throw error;
      this.detach(id);
      this.#show({ problem: `${name} is not attached. ${sentenceOf(error)}` });
      await this.#change({ sending: undefined });
    } finally {
      this.#show({ uploading: undefined });
    }
  }

  async #save({ id, draft, revision }: NonNullable<DraftRecord['saving']>): Promise<void> {
    const { origin, stored: replaces } = this.record;
    const { stored, isConflict } = await this.keeper.source.api.drafts.save.mutate({ id, draft, origin, replaces });
    await this.#change({ stored, storedRevision: revision, saving: undefined });
    if (isConflict) this.keeper.conflicted();
  }

  async #queue(sending: NonNullable<DraftRecord['sending']>, draft: StoredDraft): Promise<void> {
    const { id, at, since } = sending;
    await this.keeper.sentBefore(since);
    if (this.#isEnded || this.record.sending?.id !== id) return;
    await this.#change({ sending: { ...sending, wasAsked: true } });
    try {
      this.keeper.queued(
        this,
        await this.keeper.source.api.outbox.add.mutate({ id, at, draft, origin: this.record.origin }),
      );
    } catch (error) {
      // If the stored draft has been changed or removed, the text here is all that is left of this version.
      if (statusOf(error) === 404) await this.#change({ stored: undefined, revision: this.record.revision + 1 });
      throw error;
    }
  }
}
