import type { Row } from '@mailhouse/core/sync/feed';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import type { FolderOperation, Reference } from '@mailhouse/core/sync/operation';
import { type Api, expectAccount, newId } from '../platform/api/api.ts';
import { showView } from '../platform/appearance/view.ts';
import { copiesOf, noteCopy, readDevice } from '../platform/device/device.ts';
import { copyIdOf, recordNames } from '../platform/device/storage-names.ts';
import { Arrangements } from './arrangements.ts';
import { type Downloaded, downloadPath } from './download-path.ts';
import { KnownForms } from './forms.ts';
import { Front } from './front.ts';
import { Conversations } from './lists/conversations.ts';
import { FolderViews } from './lists/folder-views.ts';
import { refreshNews } from './news.ts';
import { OpenedMessages } from './opened-messages.ts';
import { KnownPreferences } from './preferences.ts';
import { Replica } from './replica.ts';
import { ReplicaStore } from './replica-store.ts';
import { serverFeed } from './server-feed.ts';
import { type Source, sourceOf } from './source.ts';
import { StoredMail } from './stored/stored-mail.ts';
import { problemTeller } from './sync-problems.ts';
import { browserTabs } from './tabs.ts';
import { Drafts } from './writing/drafts.ts';
import { SendQueue } from './writing/send-queue.ts';

export type Suggestion = Awaited<ReturnType<Api['drafts']['suggest']['query']>>[number];

type WithoutId<T> = T extends unknown ? Omit<T, 'id'> : never;

/** All that the views may read of a mailbox and do to it. */
export class Mail {
  readonly api: Api;
  readonly replica: Replica;
  readonly messages: OpenedMessages;
  readonly stored: StoredMail;
  readonly preferences: KnownPreferences;
  readonly sendQueue: SendQueue;
  readonly drafts: Drafts;
  readonly forms: KnownForms;
  readonly arrangements: Arrangements;
  readonly conversations: Conversations;
  readonly lists: FolderViews;
  readonly front: Front;
  #isAbandoned = false;

  constructor(
    readonly accountId: string,
    readonly source: Source,
  ) {
    const { api, copyId } = source;
    this.api = api;
    this.sendQueue = new SendQueue(api);
    this.forms = new KnownForms(recordNames(copyId).forms, api);
    this.arrangements = new Arrangements(recordNames(copyId).arrangements);
    const { keepsMail } = readDevice();
    const report = problemTeller(copyId);
    this.replica = new Replica({
      feed: serverFeed(api),
      store: keepsMail ? new ReplicaStore(copyId) : undefined,
      tabs: keepsMail ? browserTabs(`mailhouse.replica.${copyId}`) : undefined,
      depthOf: (folder) => (document.hidden ? 0 : this.stored.depthOf(folder)),
      report,
    });
    this.conversations = new Conversations(this.replica, (threads, folder) =>
      api.conversations.places.query({ threads, folder }),
    );
    this.front = new Front(recordNames(copyId).front);
    this.lists = new FolderViews({ api, replica: this.replica, conversations: this.conversations });
    this.stored = new StoredMail(source, keepsMail, this.replica, this.forms);
    this.messages = new OpenedMessages(this.stored);
    this.preferences = new KnownPreferences(this.stored);
    const isOffline = () => this.replica.snapshot.get().failure?.cause === 'network';
    this.drafts = new Drafts(keepsMail ? copyId : undefined, this.sendQueue, isOffline, report, this.stored);
    let wasOffline = false;
    let followed: unknown;
    this.replica.snapshot.subscribe(() => {
      const renames = this.replica.snapshot.get().mail?.layout.renames;
      if (renames && renames !== followed)
        void import('./renamed-settings.ts').then(({ followRenames }) => followRenames(this));
      followed = renames;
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
      subscription = this.api.sync.watch.subscribe(undefined, {
        onData: ({ cursor, isMhView }) => {
          if (isMhView !== undefined) showView(isMhView);
          this.replica.wake(cursor);
          if (cursor === undefined) void Promise.all([this.sendQueue.refresh(), this.source.address || refreshNews()]);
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

  /** Where a message, or one of its parts, is downloaded from. The account tells the service worker where to look. */
  downloadUrl(message: Downloaded, partId?: string): string {
    const { address: mailbox } = this.source;
    return `${downloadPath(message, partId)}&${new URLSearchParams({ account: this.accountId, ...(mailbox && { mailbox }) })}`;
  }

  /** Joins the pieces of a split message into a new one. */
  async join(piece: Row): Promise<Reference> {
    const joined = await this.api.messages.join.mutate(this.referenceTo(piece));
    this.replica.wake();
    return joined;
  }

  suggest(typed: string): Promise<Suggestion[]> {
    return this.api.drafts.suggest.query({ typed }).catch(() => this.stored.suggest(typed));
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
    await this.api.profile.complete.mutate();
    this.replica.wake();
  }
}

const opened = new Map<string, Mail>();

/** A page shows one account for as long as it lives. Without an address it is the account's own mailbox. */
export function mailOf(accountId: string, address?: string): Mail {
  const known = opened.get(copyIdOf(accountId, address));
  if (known) return known;
  expectAccount(accountId);
  const source = sourceOf(accountId, address);
  if (address) noteCopy(source.copyId);
  const mail = new Mail(accountId, source);
  opened.set(source.copyId, mail);
  return mail;
}

/** Every mailbox of which the account has a copy on this device. */
export const everyMailOf = (accountId: string) =>
  copiesOf(accountId).map((copyId) => mailOf(accountId, copyId.slice(accountId.length + 1) || undefined));
