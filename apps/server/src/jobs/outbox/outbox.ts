import { randomUUID } from 'node:crypto';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Origin, StoredDraft } from '@mailhouse/mailbox/drafts/web-draft';
import type { Account } from '../../identity/accounts/accounts.ts';
import type { Locks } from '../../platform/cluster/locks.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { type Courier, isSame } from './courier.ts';
import type { Dispatcher } from './dispatcher.ts';
import { type Entry, type EntryState, entryOf, moved, type Recipient } from './entry.ts';
import type { SendingLimit } from './sending-limit.ts';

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
  constructor(
    private readonly database: Database,
    private readonly courier: Courier,
    private readonly dispatcher: Dispatcher,
    private readonly limit: SendingLimit,
    private readonly locks: Locks,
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
    const { from, subject, textDigest, recipients } = await this.courier.check(account, { draft, origin });

    return this.locks.alone(`outbox ${account.id}`, async () => {
      const twin = await this.#known(account, request);
      if (twin) return twin;
      await this.limit.check(account, recipients.length);
      const earlier = await this.#supersede(account, draft, textDigest);
      const reached = earlier ? entryOf(earlier).recipients.filter(({ state }) => state === 'sent') : [];
      const recipientAt = (address: string): Recipient => ({
        address,
        state: reached.some((each) => isSame(each.address, address)) ? 'sent' : 'waiting',
      });
      const row = await this.database.outboxEntry.create({
        data: {
          accountId: account.id,
          id,
          state: 'waiting',
          draft: JSON.stringify(draft),
          origin: origin && JSON.stringify(origin),
          textDigest,
          subject: subject.slice(0, 300),
          recipients: JSON.stringify(recipients.map(recipientAt)),
          messageId: `<${randomUUID()}${from.slice(from.lastIndexOf('@'))}>`,
          dueAt: new Date(Math.max(at ?? 0, Date.now() + account.undoSeconds * 1000)),
          ...(earlier &&
            reached.length > 0 && {
              messageId: earlier.messageId,
              date: earlier.date,
              isFiled: earlier.isFiled && isOf(entryOf(earlier), draft),
            }),
        },
      });
      this.dispatcher.changed(account.id);
      return entryOf(row);
    });
  }

  /** Cancels the open entry that the draft had, perhaps before its addresses were mended, and gives its row. */
  async #supersede(account: Account, draft: StoredDraft, textDigest: string) {
    const { outboxEntry } = this.database;
    for (const row of await outboxEntry.findMany({
      where: { accountId: account.id, textDigest, state: { in: OPEN } },
    })) {
      const entry = entryOf(row);
      if (!isOf(entry, draft) && (await this.courier.hasDraft(account, entry))) continue;
      const where = { accountId: account.id, id: row.id, state: row.state, attempts: row.attempts };
      const isIdle = row.state !== 'sending';
      if (isIdle && (await outboxEntry.updateMany({ where, data: { state: 'cancelled' } })).count > 0) return row;
      throw new MailhouseError('refused', 'This message is being sent just now. See the send queue.');
    }
    return undefined;
  }

  /** The entry of an earlier request with this id, or for this very draft and no other time. */
  async #known(account: Account, { id, draft, at = 0 }: SendRequest): Promise<Entry | undefined> {
    const [same, open] = [await this.#get(account, id), await this.list(account)];
    // Taken last, so that an entry made a moment ago does not look scheduled.
    const soonest = Date.now() + account.undoSeconds * 1000;
    const isRescheduled = ({ state, attempts, dueAt }: Entry) =>
      state === 'waiting' && attempts === 0 && Math.max(dueAt, soonest) !== Math.max(at, soonest);
    const isOnItsWay = (entry: Entry) =>
      isOf(entry, draft) && entry.state !== 'failed' && entry.state !== 'sent' && !isRescheduled(entry);
    return same ?? open.find(isOnItsWay);
  }

  /** Changes an entry, unless the dispatcher got to it first. */
  async #change(account: Account, id: string, from: EntryState[], change: (entry: Entry) => Partial<Entry>) {
    const entry = await this.#get(account, id);
    if (!entry) throw new MailhouseError('missing', 'There is no such message in the send queue.');
    if (from.includes(entry.state)) {
      const { state, recipients, attempts, dueAt } = { ...entry, ...change(entry) };
      await this.database.outboxEntry.updateMany({
        where: { accountId: account.id, id, state: entry.state, attempts: entry.attempts },
        data: {
          state,
          recipients: JSON.stringify(recipients),
          attempts,
          dueAt: new Date(dueAt),
          problem: null,
          holder: null,
        },
      });
      this.dispatcher.changed(account.id);
    }
    return (await this.#get(account, id)) ?? entry;
  }

  /** The draft stays. The entry comes back in any other state than `cancelled` if it was too late for anyone. */
  cancel(account: Account, id: string): Promise<Entry> {
    return this.#change(account, id, ['waiting'], ({ recipients }) =>
      recipients.some(({ state }) => state === 'sent')
        ? { state: 'failed', recipients: moved(recipients, ['waiting'], 'failed') }
        : { state: 'cancelled' },
    );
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

/** Another index may have another key for the same file. */
function isOf({ draft }: Entry, { key, epoch, version }: StoredDraft): boolean {
  return (draft.key === key || draft.epoch !== epoch) && draft.version === version;
}
