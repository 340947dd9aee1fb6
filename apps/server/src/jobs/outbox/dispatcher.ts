import { randomUUID } from 'node:crypto';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Account } from '../../identity/accounts/accounts.ts';
import type { Memberships } from '../../identity/membership/memberships.ts';
import { AgentAway } from '../../mailboxes/agent/agent-connection.ts';
import type { Mailboxes } from '../../mailboxes/mailboxes.ts';
import type { Writer } from '../../mailboxes/records/senders.ts';
import type { Mounts } from '../../mailboxes/registry/mounts.ts';
import type { Leases } from '../../platform/cluster/leases.ts';
import type { Peers } from '../../platform/cluster/peers.ts';
import { Rounds } from '../../platform/cluster/rounds.ts';
import type { OutboxEntry } from '../../platform/database/generated/client.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { persistently } from '../../platform/database/unreachable.ts';
import { log, logFault } from '../../platform/log/log.ts';
import { INTERNAL_FAULT } from '../../platform/log/shown-error.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import { MOST_ATTEMPTS, pauseAfter } from './back-off.ts';
import type { Courier } from './courier.ts';
import { entryOf, moved, type Recipient, stateOf } from './entry.ts';

const AT_ONCE = 8;

const STOPPED = 'The server stopped while it was sending.';
const SENDER_LEFT = 'Whoever sent this is no longer a member of the mailbox.';

interface Surroundings {
  settings: Settings;
  database: Database;
  courier: Courier;
  mounts: Mounts;
  memberships: Memberships;
  mailboxes: Mailboxes;
  leases: Leases;
  peers: Peers;
}

type Claimed = OutboxEntry & { date: Date; holder: string };

/** The entry is no longer this attempt's. */
class TakenOver extends Error {}

/** Sends each entry of the outbox when it is due, under a lease that keeps other servers off it. */
export class Dispatcher {
  /** By mailbox, so that each one's mail leaves in order and a slow relay holds up nobody else. */
  readonly #running = new Map<string, Promise<void>>();
  readonly #rounds: Rounds;
  #isStopped = false;
  /** Until then, a lease that has ended is no sign of a dead server. */
  #graceEnd = 0;

  constructor(private readonly surroundings: Surroundings) {
    this.#rounds = new Rounds(() => this.#look(), surroundings.leases.renewalSeconds);
  }

  /** With SQLite this is the only server, so what the last run left half done need not wait for its lease. */
  async start(): Promise<void> {
    if (!this.surroundings.settings.databaseUrl) await this.#takeOver({});
    this.#rounds.start();
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await this.#rounds.stop();
    await Promise.all(this.#running.values());
  }

  changed(mailboxId: string): void {
    this.surroundings.mailboxes.announce(mailboxId);
    this.surroundings.peers.tell('outbox');
    this.wake();
  }

  wake(): void {
    this.#rounds.wake();
  }

  /** After the database was away, when nobody could renew a lease. */
  resume(): void {
    this.#allowGrace();
    this.wake();
  }

  #allowGrace(): void {
    this.#graceEnd = this.surroundings.leases.end().getTime();
  }

  async #look(): Promise<number | undefined> {
    try {
      const ended = { leaseEnd: { lt: new Date() }, mailboxId: { notIn: [...this.#running.keys()] } };
      if (Date.now() > this.#graceEnd) await this.#takeOver(ended);
      return await this.#startDue();
    } catch (error) {
      this.#allowGrace();
      throw error;
    }
  }

  /** Settles what a server left half done. What the relay may have is left to the user. */
  async #takeOver(which: object): Promise<void> {
    const { database, mailboxes } = this.surroundings;
    for (const row of await database.outboxEntry.findMany({ where: { ...which, state: 'sending' } })) {
      const recipients = entryOf(row).recipients.map((recipient) =>
        recipient.state === 'uncertain' ? { ...recipient, reply: STOPPED } : recipient,
      );
      // A server that was only cut off may yet come back with the relay's answer, so a doubt stays its to settle.
      const settled = stateOf(recipients) === 'uncertain' ? { state: 'uncertain' } : { state: 'waiting', holder: null };
      const { mailboxId, id, state, leaseEnd } = row;
      await database.outboxEntry.updateMany({
        where: { mailboxId, id, state, leaseEnd },
        data: { ...settled, recipients: JSON.stringify(recipients) },
      });
      mailboxes.announce(mailboxId);
    }
  }

  /** Returns how long it is until the next is due. */
  async #startDue(): Promise<number | undefined> {
    const { database, mailboxes, leases } = this.surroundings;
    const { outboxEntry } = database;
    while (!this.#isStopped && this.#running.size < AT_ONCE) {
      const row = await outboxEntry.findFirst({
        where: {
          state: 'waiting',
          mailboxId: { notIn: [...this.#running.keys()] },
          sender: { isNot: { isDisabled: true } },
          mailbox: { outbox: { none: { state: 'sending' } } },
        },
        orderBy: [{ dueAt: 'asc' }, { createdAt: 'asc' }],
        include: { sender: true },
      });
      if (!row) return undefined;
      if (row.dueAt.getTime() > Date.now()) return row.dueAt.getTime() - Date.now();

      const { sender, mailboxId, id, state, attempts, dueAt, recipients, isFiled } = row;
      const lease = { holder: randomUUID(), leaseEnd: leases.end() };
      const claim = { state: 'sending', date: row.date ?? new Date(), attempts: attempts + 1, ...lease };
      // Only as it was read: another server may have made a whole attempt since.
      const where = { mailboxId, id, state, attempts, dueAt, recipients, isFiled };
      if ((await outboxEntry.updateMany({ where, data: claim })).count === 0) continue;
      const attempt = this.#attempt(sender, { ...row, ...claim }).catch(logFault);
      const done = attempt.then(() => {
        this.#running.delete(mailboxId);
        this.changed(mailboxId);
      });
      this.#running.set(mailboxId, done);
      mailboxes.announce(mailboxId);
    }
    return undefined;
  }

  /** Returns whether the entry was still this attempt's. */
  async #update({ mailboxId, id, holder }: Claimed, data: Partial<OutboxEntry>): Promise<boolean> {
    const { database, leases } = this.surroundings;
    const where = { mailboxId, id, holder, state: { in: ['sending', 'uncertain'] } };
    const { count } = await persistently(() =>
      database.outboxEntry.updateMany({ where, data: { state: 'sending', leaseEnd: leases.end(), ...data } }),
    );
    return count > 0;
  }

  /** A right to send in a mailbox's name ends with the membership, also for what was scheduled before. */
  async #writer(account: Account | null, mailboxId: string): Promise<Writer> {
    const { mounts, memberships } = this.surroundings;
    if (!account || !(await memberships.mayChange(account, mailboxId)))
      throw new MailhouseError('refused', SENDER_LEFT);
    return { account, mount: await mounts.get(mailboxId) };
  }

  async #attempt(sender: Account | null, row: Claimed): Promise<void> {
    const { settings, courier, leases } = this.surroundings;
    const entry = entryOf(row);
    let { recipients } = entry;
    let problem: string | undefined;
    let isMailboxAway = false;
    const save = async (data: Partial<OutboxEntry>) => {
      if (!(await this.#update(row, data))) throw new TakenOver();
    };
    const carry = async () =>
      courier.carry(await this.#writer(sender, row.mailboxId), entry, {
        messageId: row.messageId,
        date: row.date,
        isFiled: row.isFiled,
        record: async (news: Recipient[]) => {
          recipients = recipients.map((old) => news.find(({ address }) => address === old.address) ?? old);
          await save({ recipients: JSON.stringify(recipients) });
        },
        filed: () => save({ isFiled: true }),
      });
    try {
      await leases.during(() => this.#update(row, {}), carry);
    } catch (error) {
      if (error instanceof TakenOver) return;
      if (!(error instanceof MailhouseError)) logFault(error);
      problem = error instanceof MailhouseError ? error.message : INTERNAL_FAULT;
      isMailboxAway = error instanceof AgentAway || Object(error).cause instanceof AgentAway;
      // A full disk or a name server may mend; a changed draft will not.
      const isPassing = error instanceof MailhouseError && error.kind === 'system';
      if (!isPassing) recipients = moved(recipients, ['waiting'], 'failed');
    }

    if (row.attempts >= MOST_ATTEMPTS) recipients = moved(recipients, ['waiting'], 'failed');
    const outcome = { state: stateOf(recipients), recipients: recipients.length, attempt: row.attempts };
    log('send-attempted', { account: row.mailboxId, ...outcome });
    const pause = pauseAfter(row.attempts, settings.retrySeconds);
    // What has gone is filed, and its draft removed, once the agent is back. Nobody is left to send to again.
    const isUnfiled = isMailboxAway && stateOf(recipients) === 'sent' && row.attempts < MOST_ATTEMPTS;
    const state = isUnfiled ? 'waiting' : stateOf(recipients);
    await this.#update(row, {
      state,
      recipients: JSON.stringify(recipients),
      problem: problem ?? null,
      holder: null,
      leaseEnd: null,
      ...(state === 'waiting' && { dueAt: new Date(Date.now() + pause) }),
    });
  }
}
