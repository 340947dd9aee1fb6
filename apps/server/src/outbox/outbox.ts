import { randomUUID } from 'node:crypto';
import { MailhouseError } from '@mailhouse/core/errors';
import { Mutex } from 'async-mutex';
import type { Account } from '../accounts/accounts.ts';
import type { Database } from '../database/open-database.ts';
import type { Origin, StoredDraft } from '../drafts/web-draft.ts';
import type { Courier } from './courier.ts';
import type { Dispatcher } from './dispatcher.ts';
import { type Entry, type EntryState, entryOf, moved, type Recipient } from './entry.ts';

export interface SendRequest {
  id: string;
  draft: StoredDraft;
  origin?: Origin;
  /** When to send it. Without this it goes when the time to undo is over. */
  at?: number;
}

const OPEN: EntryState[] = ['waiting', 'sending', 'failed', 'uncertain'];

/** What an account can ask of its outbox. */
export class Outbox {
  readonly #adding = new Mutex();

  constructor(
    private readonly database: Database,
    private readonly courier: Courier,
    private readonly dispatcher: Dispatcher,
  ) {}

  /** Those still to go, and those that went with a problem and have not been dismissed. */
  async list({ id: accountId }: Account): Promise<Entry[]> {
    const where = { accountId, OR: [{ state: { in: OPEN } }, { state: 'sent', problem: { not: null } }] };
    return (await this.database.outboxEntry.findMany({ where, orderBy: { dueAt: 'asc' } })).map(entryOf);
  }

  async #get({ id: accountId }: Account, id: string): Promise<Entry | undefined> {
    const row = await this.database.outboxEntry.findUnique({ where: { accountId_id: { accountId, id } } });
    return row ? entryOf(row) : undefined;
  }

  /** A draft that can't be sent is refused here, while its writer is still looking. */
  async add(account: Account, request: SendRequest): Promise<Entry> {
    const { id, draft, origin, at } = request;
    const known = await this.#known(account, request);
    if (known) return known;
    const { from, subject, recipients } = await this.courier.check(account, { draft, origin });

    return this.#adding.runExclusive(async () => {
      const twin = await this.#known(account, request);
      if (twin) return twin;
      const failed = (await this.list(account)).find((entry) => isOf(entry, draft) && entry.state === 'failed');
      if (failed) await this.dismiss(account, failed.id);
      const row = await this.database.outboxEntry.create({
        data: {
          accountId: account.id,
          id,
          state: 'waiting',
          draft: JSON.stringify(draft),
          origin: origin && JSON.stringify(origin),
          subject: subject.slice(0, 300),
          recipients: JSON.stringify(recipients.map((address): Recipient => ({ address, state: 'waiting' }))),
          messageId: `<${randomUUID()}${from.slice(from.lastIndexOf('@'))}>`,
          dueAt: new Date(Math.max(at ?? 0, Date.now() + account.undoSeconds * 1000)),
        },
      });
      this.dispatcher.changed(account.id);
      return entryOf(row);
    });
  }

  /** The entry of an earlier request with this id, or for this very draft. */
  async #known(account: Account, { id, draft }: SendRequest): Promise<Entry | undefined> {
    const isOnItsWay = (entry: Entry) => isOf(entry, draft) && entry.state !== 'failed' && entry.state !== 'sent';
    return (await this.#get(account, id)) ?? (await this.list(account)).find(isOnItsWay);
  }

  /** Changes an entry, unless the dispatcher got to it first. */
  async #change(account: Account, id: string, from: EntryState[], change: (entry: Entry) => Partial<Entry>) {
    const entry = await this.#get(account, id);
    if (!entry) throw new MailhouseError('missing', 'There is no such message in the send queue.');
    if (from.includes(entry.state)) {
      const { state, recipients, attempts, dueAt } = { ...entry, ...change(entry) };
      await this.database.outboxEntry.updateMany({
        where: { accountId: account.id, id, state: entry.state, attempts: entry.attempts },
        data: { state, recipients: JSON.stringify(recipients), attempts, dueAt: new Date(dueAt), problem: null },
      });
      this.dispatcher.changed(account.id);
    }
    return (await this.#get(account, id)) ?? entry;
  }

  /** The draft stays. The entry comes back in any other state than `cancelled` if it was too late. */
  cancel(account: Account, id: string): Promise<Entry> {
    return this.#change(account, id, ['waiting'], () => ({ state: 'cancelled' }));
  }

  /** Sends at once, to all who are not known to have it. */
  sendNow(account: Account, id: string): Promise<Entry> {
    return this.#change(account, id, ['waiting', 'failed', 'uncertain'], ({ recipients }) => ({
      state: 'waiting',
      recipients: moved(recipients, ['failed', 'uncertain'], 'waiting'),
      attempts: 0,
      dueAt: Date.now(),
    }));
  }

  /** The user knows that an uncertain message arrived. The dispatcher then files it as sent. */
  confirm(account: Account, id: string): Promise<Entry> {
    return this.#change(account, id, ['uncertain'], ({ recipients }) => ({
      state: 'waiting',
      recipients: moved(recipients, ['uncertain'], 'sent'),
      dueAt: Date.now(),
    }));
  }

  /** Takes a problem off the list. The draft stays. */
  dismiss(account: Account, id: string): Promise<Entry> {
    return this.#change(account, id, ['sent', 'failed', 'uncertain'], ({ state }) => ({
      state: state === 'sent' ? 'sent' : 'cancelled',
    }));
  }
}

function isOf({ draft }: Entry, { key, version }: StoredDraft): boolean {
  return draft.key === key && draft.version === version;
}
