import type { Key } from '@mailhouse/core/message/key';
import type { Row } from '@mailhouse/core/sync/feed';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import type { FolderOperation, Reference } from '@mailhouse/core/sync/operation';
import { api, expectAccount, expectedAccountId, newId } from '../platform/api/api.ts';
import { showView } from '../platform/appearance/view.ts';
import { readDevice } from '../platform/device/device.ts';
import { recordNames } from '../platform/device/storage-names.ts';
import type { Observable } from '../platform/state/observable.ts';
import { Arrangements } from './arrangements.ts';
import { type Downloaded, downloadPath } from './download-path.ts';
import { KnownForms } from './forms.ts';
import { Conversations } from './lists/conversations.ts';
import { FolderViews } from './lists/folder-views.ts';
import { refreshNews } from './news.ts';
import { type OpenedMessage, OpenedMessages } from './opened-messages.ts';
import { KnownPreferences } from './preferences.ts';
import { Replica } from './replica.ts';
import { ReplicaStore } from './replica-store.ts';
import { serverFeed } from './server-feed.ts';
import { StoredMail } from './stored/stored-mail.ts';
import { problemTeller } from './sync-problems.ts';
import { browserTabs } from './tabs.ts';
import { Drafts } from './writing/drafts.ts';
import { SendQueue } from './writing/send-queue.ts';

export type Suggestion = Awaited<ReturnType<typeof api.drafts.suggest.query>>[number];

type WithoutId<T> = T extends unknown ? Omit<T, 'id'> : never;

/** All that the views may read of a mailbox and do to it. */
export class Mail {
  readonly replica: Replica;
  readonly messages: OpenedMessages;
  readonly stored: StoredMail;
  readonly preferences: KnownPreferences;
  readonly sendQueue = new SendQueue();
  readonly drafts: Drafts;
  readonly forms: KnownForms;
  readonly arrangements: Arrangements;
  readonly conversations: Conversations;
  readonly lists: FolderViews;
  #isAbandoned = false;

  constructor(readonly accountId: string) {
    expectAccount(accountId);
    this.forms = new KnownForms(recordNames(accountId).forms);
    this.arrangements = new Arrangements(recordNames(accountId).arrangements);
    const { keepsMail } = readDevice();
    const report = problemTeller(accountId);
    this.replica = new Replica({
      feed: serverFeed,
      store: keepsMail ? new ReplicaStore(accountId) : undefined,
      tabs: keepsMail ? browserTabs(`mailhouse.replica.${accountId}`) : undefined,
      depthOf: (folder) => (document.hidden ? 0 : this.stored.depthOf(folder)),
      report,
    });
    this.conversations = new Conversations(this.replica, (threads, folder) =>
      api.conversations.places.query({ threads, folder }),
    );
    this.lists = new FolderViews({ api, replica: this.replica, conversations: this.conversations });
    this.stored = new StoredMail(accountId, keepsMail, this.replica, this.forms);
    this.messages = new OpenedMessages(this.stored);
    this.preferences = new KnownPreferences(this.stored);
    const isOffline = () => this.replica.snapshot.get().failure?.cause === 'network';
    this.drafts = new Drafts(keepsMail ? accountId : undefined, this.sendQueue, isOffline, report, this.stored);
    let wasOffline = false;
    this.replica.snapshot.subscribe(() => {
      if (wasOffline && !isOffline()) void this.#wakeDrafts();
      wasOffline = isOffline();
    });
  }

  /** For views below the shell, which shows none until there is a state. */
  get state(): MailState {
    const { mail } = this.replica.snapshot.get();
    if (!mail) throw new Error('the mailbox has not been read yet');
    return mail;
  }

  /** After the operations, which were queued first. */
  async #wakeDrafts(): Promise<void> {
    await this.replica.pushed();
    await this.drafts.wake(new URLSearchParams(location.search).get('draft') ?? undefined);
  }

  /** Follows the server while the page is in view: a browser has only a few connections for all its tabs. */
  follow(): () => void {
    let subscription: { unsubscribe(): void } | undefined;
    let retryTimer: ReturnType<typeof setTimeout> | undefined;
    const stop = () => {
      clearTimeout(retryTimer);
      subscription?.unsubscribe();
    };
    const start = () => {
      stop();
      this.replica.wake();
      void this.#wakeDrafts();
      if (document.hidden) return;
      subscription = api.sync.watch.subscribe(undefined, {
        onData: ({ cursor, isMhView }) => {
          if (isMhView !== undefined) showView(isMhView);
          this.replica.wake(cursor);
          if (cursor === undefined) void Promise.all([this.sendQueue.refresh(), refreshNews()]);
        },
        // A pull tells whether the server is gone, or the sign-in.
        onConnectionStateChange: ({ error }) => error && this.replica.wake(),
        onError: () => {
          this.replica.wake();
          retryTimer = setTimeout(start, 3000);
        },
      });
    };
    const listening = new AbortController();
    document.addEventListener('visibilitychange', start, listening);
    window.addEventListener('online', start, listening);
    start();
    return () => {
      listening.abort();
      stop();
    };
  }

  referenceTo({ key, folder, number, epoch, fileId }: Row): Reference {
    return { key, folder, number, epoch, fileId };
  }

  mark(row: Row, sequences: string[], isMember: boolean): void {
    const change = isMember ? { add: sequences, remove: [] } : { add: [], remove: sequences };
    this.replica.apply({ id: newId(), type: 'mark', messages: [this.referenceTo(row)], ...change });
  }

  /** Returns what undoes it. */
  refile(message: Reference, to: string): () => void {
    this.replica.apply({ id: newId(), type: 'refile', messages: [message], to });
    const moved = { ...message, folder: to, number: undefined };
    return () => this.replica.apply({ id: newId(), type: 'refile', messages: [moved], to: message.folder });
  }

  remove(message: Reference): void {
    this.replica.apply({ id: newId(), type: 'remove', messages: [message] });
  }

  changeFolder(change: WithoutId<FolderOperation>): void {
    this.replica.apply({ id: newId(), ...change });
  }

  get lastOpened(): Observable<Row | undefined> {
    return this.messages.last;
  }

  opened(key: Key): OpenedMessage | undefined {
    return this.messages.get(key);
  }

  /** For a row that is likely to be opened next. Asking again for one that is ready costs nothing. */
  readAhead(row: Row): Promise<void> {
    return this.messages.readAhead(row);
  }

  /** Joins the pieces of a split message into a new one. */
  async join(piece: Row): Promise<Reference> {
    const joined = await api.messages.join.mutate(this.referenceTo(piece));
    this.replica.wake();
    return joined;
  }

  suggest(typed: string): Promise<Suggestion[]> {
    return api.drafts.suggest.query({ typed }).catch(() => this.stored.suggest(typed));
  }

  /** Searches what is on this device, the newest first. `text` is the body's where that is stored, else the snippet. */
  searchStored(matches: (row: Row, text: string) => boolean): Promise<Row[]> {
    return this.stored.search(matches);
  }

  get hasUnsavedWork(): boolean {
    return !this.#isAbandoned && (this.replica.isAtRisk || this.drafts.isAtRisk);
  }

  /** What only this device has, once it has had a moment to go. */
  async unsent(): Promise<{ changes: number; drafts: number }> {
    const tried = Promise.all([this.replica.pushed(), this.drafts.flush()]);
    await Promise.race([tried, new Promise((resolve) => setTimeout(resolve, 2000))]);
    return { changes: this.replica.snapshot.get().waiting, drafts: await this.drafts.countUnsent() };
  }

  /** The user has agreed to lose whatever is unsent. */
  abandon(): void {
    this.#isAbandoned = true;
  }

  async completeProfile(): Promise<void> {
    await api.profile.complete.mutate();
    this.replica.wake();
  }
}

let opened: Mail | undefined;

/** A page shows one account for as long as it lives. */
export function mailOf(accountId: string): Mail {
  opened ??= new Mail(accountId);
  return opened;
}

/** Where a message, or one of its parts, is downloaded from. The account tells the service worker where to look. */
export function downloadUrl(message: Downloaded, partId?: string): string {
  return `${downloadPath(message, partId)}&${new URLSearchParams({ account: expectedAccountId() })}`;
}
