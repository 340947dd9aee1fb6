import { randomUUID } from 'node:crypto';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Origin, StoredDraft } from '@mailhouse/mailbox/drafts/web-draft';
import type { Mount } from '@mailhouse/mailbox/values';
import type { Memberships } from '../../identity/membership/memberships.ts';
import type { Writer } from '../../mailboxes/records/senders.ts';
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

/** What a mailbox's members can ask of its outbox. */
export class Outbox {
  constructor(
    private readonly database: Database,
    private readonly courier: Courier,
    private readonly dispatcher: Dispatcher,
    private readonly limit: SendingLimit,
    private readonly memberships: Memberships,
    private readonly locks: Locks,
  ) {}

  /** Those still to go, and those that went with a problem and have not been dismissed. */
  async list({ id: mailboxId }: Mount): Promise<Entry[]> {
    const where = { mailboxId, OR: [{ state: { in: OPEN } }, { state: 'sent', problem: { not: null } }] };
    return (await this.database.outboxEntry.findMany({ where, orderBy: { dueAt: 'asc' } })).map(entryOf);
  }

  async #get({ id: mailboxId }: Mount, id: string): Promise<Entry | undefined> {
    const row = await this.database.outboxEntry.findUnique({ where: { mailboxId_id: { mailboxId, id } } });
    return row ? entryOf(row) : undefined;
  }

  /** A draft that can't be sent is refused here, while its writer is still looking. */
  async add(writer: Writer, request: SendRequest): Promise<Entry> {
    const { account, mount } = writer;
    const { id, draft, origin, at } = request;
    const known = await this.#known(writer, request);
    if (known) return known;
    const { from, subject, textDigest, recipients } = await this.courier.check(writer, { draft, origin });

    return this.#alone(writer, async () => {
      const twin = await this.#known(writer, request);
      if (twin) return twin;
      await this.limit.check(account, recipients.length);
      const earlier = await this.#supersede(mount, draft, textDigest);
      const reached = earlier ? entryOf(earlier).recipients.filter(({ state }) => state === 'sent') : [];
      const recipientAt = (address: string): Recipient => ({
        address,
        state: reached.some((each) => isSame(each.address, address)) ? 'sent' : 'waiting',
      });
      const row = await this.database.outboxEntry.create({
        data: {
          mailboxId: mount.id,
          senderId: account.id,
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
      this.dispatcher.changed(mount.id);
      return entryOf(row);
    });
  }

  /** One addition at a time for the sender, whose limit it takes from, and for the mailbox, whose drafts it compares. */
  #alone<T>({ account, mount }: Writer, work: () => Promise<T>): Promise<T> {
    return this.locks.alone(`sending ${account.id}`, () => this.locks.alone(`outbox ${mount.id}`, work));
  }

  /** Cancels the open entry that the draft had, perhaps before its addresses were mended, and gives its row. */
  async #supersede(mount: Mount, draft: StoredDraft, textDigest: string) {
    const { outboxEntry } = this.database;
    for (const row of await outboxEntry.findMany({
      where: { mailboxId: mount.id, textDigest, state: { in: OPEN } },
    })) {
      const entry = entryOf(row);
      if (!isOf(entry, draft) && (await this.courier.hasDraft(mount, entry))) continue;
      const where = { mailboxId: mount.id, id: row.id, state: row.state, attempts: row.attempts };
      const isIdle = row.state !== 'sending';
      if (isIdle && (await outboxEntry.updateMany({ where, data: { state: 'cancelled' } })).count > 0) return row;
      throw new MailhouseError('refused', 'This message is being sent just now. See the send queue.');
    }
    return undefined;
  }

  /** The entry of an earlier request with this id, or for this very draft and no other time. */
  async #known({ account, mount }: Writer, { id, draft, at = 0 }: SendRequest): Promise<Entry | undefined> {
    const [same, open] = [await this.#get(mount, id), await this.list(mount)];
    // Taken last, so that an entry made a moment ago does not look scheduled.
    const soonest = Date.now() + account.undoSeconds * 1000;
    const isRescheduled = ({ state, attempts, dueAt }: Entry) =>
      state === 'waiting' && attempts === 0 && Math.max(dueAt, soonest) !== Math.max(at, soonest);
    const isOnItsWay = (entry: Entry) =>
      isOf(entry, draft) && entry.state !== 'failed' && entry.state !== 'sent' && !isRescheduled(entry);
    return same ?? open.find(isOnItsWay);
  }

  /** Changes an entry, unless the dispatcher got to it first. */
  async #change(mount: Mount, id: string, from: EntryState[], change: (entry: Entry) => Partial<Entry>) {
    const entry = await this.#get(mount, id);
    if (!entry) throw new MailhouseError('missing', 'There is no such message in the send queue.');
    if (from.includes(entry.state)) {
      const { state, recipients, attempts, dueAt } = { ...entry, ...change(entry) };
      await this.database.outboxEntry.updateMany({
        where: { mailboxId: mount.id, id, state: entry.state, attempts: entry.attempts },
        data: {
          state,
          recipients: JSON.stringify(recipients),
          attempts,
          dueAt: new Date(dueAt),
          problem: null,
          holder: null,
        },
      });
      this.dispatcher.changed(mount.id);
    }
    return (await this.#get(mount, id)) ?? entry;
  }

  /** Makes the writer the sender of an entry whose own is disabled or no longer a member. */
  async #adopt({ account, mount }: Writer, id: string): Promise<void> {
    const { outboxEntry } = this.database;
    const where = { mailboxId: mount.id, id, state: { in: OPEN } };
    const row = await outboxEntry.findFirst({ where, include: { sender: true } });
    if (!row || (row.sender?.isDisabled === false && (await this.memberships.mayChange(row.sender, mount.id)))) return;
    await outboxEntry.updateMany({ where, data: { senderId: account.id } });
  }

  /** The draft stays. The entry comes back in any other state than `cancelled` if it was too late for anyone. */
  cancel(mount: Mount, id: string): Promise<Entry> {
    return this.#change(mount, id, ['waiting'], ({ recipients }) =>
      recipients.some(({ state }) => state === 'sent')
        ? { state: 'failed', recipients: moved(recipients, ['waiting'], 'failed') }
        : { state: 'cancelled' },
    );
  }

  /** Sends at once, to all who are not known to have it. */
  async sendNow(writer: Writer, id: string): Promise<Entry> {
    await this.#adopt(writer, id);
    return this.#change(writer.mount, id, ['waiting', 'failed', 'uncertain'], ({ recipients }) => ({
      state: 'waiting',
      recipients: moved(recipients, ['failed', 'uncertain'], 'waiting'),
      attempts: 0,
      dueAt: Date.now(),
    }));
  }

  /** The user knows that an uncertain message arrived. The dispatcher then files it as sent. */
  async confirm(writer: Writer, id: string): Promise<Entry> {
    await this.#adopt(writer, id);
    return this.#change(writer.mount, id, ['uncertain'], ({ recipients }) => ({
      state: 'waiting',
      recipients: moved(recipients, ['uncertain'], 'sent'),
      dueAt: Date.now(),
    }));
  }

  /** Takes a problem off the list. The draft stays. */
  dismiss(mount: Mount, id: string): Promise<Entry> {
    return this.#change(mount, id, ['sent', 'failed', 'uncertain'], ({ state }) => ({
      state: state === 'sent' ? 'sent' : 'cancelled',
    }));
  }
}

/** Another index may have another key for the same file. */
function isOf({ draft }: Entry, { key, epoch, version }: StoredDraft): boolean {
  return (draft.key === key || draft.epoch !== epoch) && draft.version === version;
}
