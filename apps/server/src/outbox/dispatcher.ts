import { MailhouseError } from '@mailhouse/core/errors';
import type { Account } from '../accounts/accounts.ts';
import type { OutboxEntry } from '../database/generated/client.ts';
import type { Database } from '../database/open-database.ts';
import { INTERNAL_FAULT } from '../http/procedures.ts';
import type { Mailboxes } from '../mailbox/mailboxes.ts';
import { log, logFault } from '../monitoring/log.ts';
import { MOST_ATTEMPTS, pauseAfter } from './back-off.ts';
import type { Courier } from './courier.ts';
import { entryOf, moved, type Recipient, stateOf } from './entry.ts';

const AT_ONCE = 8;
const LONGEST_WAIT_MS = 60_000;

const STOPPED = 'The server stopped while it was sending.';

/** Sends each entry of the outbox when it is due. */
export class Dispatcher {
  /** By account, so that each one's mail leaves in order and a slow relay holds up nobody else. */
  readonly #running = new Map<string, Promise<void>>();
  #looking: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  /** It stays so in the command line, which leaves sending to the server. */
  #isStopped = true;

  constructor(
    private readonly database: Database,
    private readonly courier: Courier,
    private readonly mailboxes: Mailboxes,
    private readonly retrySeconds: number,
  ) {}

  /** First settles what the last run left half done. */
  async start(): Promise<void> {
    for (const row of await this.database.outboxEntry.findMany({ where: { state: 'sending' } })) {
      const recipients = entryOf(row).recipients.map((recipient) =>
        recipient.state === 'uncertain' ? { ...recipient, reply: STOPPED } : recipient,
      );
      const state = stateOf(recipients) === 'uncertain' ? 'uncertain' : 'waiting';
      await this.#update(row, { state, recipients: JSON.stringify(recipients) });
    }
    this.#isStopped = false;
    this.#wake();
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await this.#looking;
    clearTimeout(this.#timer);
    await Promise.all(this.#running.values());
  }

  changed(accountId: string): void {
    this.mailboxes.changes.emit(accountId);
    this.#wake();
  }

  #wake(): void {
    if (this.#isStopped) return;
    this.#looking = this.#looking.then(async () => {
      const wait = await this.#startDue().catch((error) => logFault(error));
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#wake(), Math.min(wait ?? LONGEST_WAIT_MS, LONGEST_WAIT_MS));
    });
  }

  /** Returns how long it is until the next is due. */
  async #startDue(): Promise<number | undefined> {
    const { outboxEntry } = this.database;
    while (!this.#isStopped && this.#running.size < AT_ONCE) {
      const row = await outboxEntry.findFirst({
        where: { state: 'waiting', accountId: { notIn: [...this.#running.keys()] }, account: { isDisabled: false } },
        orderBy: [{ dueAt: 'asc' }, { createdAt: 'asc' }],
        include: { account: true },
      });
      if (!row) return undefined;
      if (row.dueAt.getTime() > Date.now()) return row.dueAt.getTime() - Date.now();

      const { account, accountId, id } = row;
      const claim = { state: 'sending', date: row.date ?? new Date(), attempts: row.attempts + 1 };
      const { count } = await outboxEntry.updateMany({ where: { accountId, id, state: 'waiting' }, data: claim });
      if (count === 0) continue;
      const attempt = this.#attempt(account, { ...row, ...claim }).catch(logFault);
      const done = attempt.then(() => {
        this.#running.delete(accountId);
        this.changed(accountId);
      });
      this.#running.set(accountId, done);
      this.mailboxes.changes.emit(accountId);
    }
    return undefined;
  }

  async #update({ accountId, id }: OutboxEntry, data: Partial<OutboxEntry>): Promise<void> {
    await this.database.outboxEntry.updateMany({ where: { accountId, id }, data });
  }

  async #attempt(account: Account, row: OutboxEntry & { date: Date }): Promise<void> {
    const entry = entryOf(row);
    let { recipients } = entry;
    let problem: string | undefined;
    try {
      await this.courier.carry(account, entry, {
        messageId: row.messageId,
        date: row.date,
        isFiled: row.isFiled,
        record: async (news: Recipient[]) => {
          recipients = recipients.map((old) => news.find(({ address }) => address === old.address) ?? old);
          await this.#update(row, { recipients: JSON.stringify(recipients) });
        },
        filed: () => this.#update(row, { isFiled: true }),
      });
    } catch (error) {
      if (!(error instanceof MailhouseError)) logFault(error);
      problem = error instanceof MailhouseError ? error.message : INTERNAL_FAULT;
      // A full disk or a name server may mend; a changed draft will not.
      const isPassing = error instanceof MailhouseError && error.kind === 'system';
      if (!isPassing) recipients = moved(recipients, ['waiting'], 'failed');
    }

    if (row.attempts >= MOST_ATTEMPTS) recipients = moved(recipients, ['waiting'], 'failed');
    const outcome = { state: stateOf(recipients), recipients: recipients.length, attempt: row.attempts };
    log('send-attempted', { account: account.id, ...outcome });
    const pause = pauseAfter(row.attempts, this.retrySeconds);
    await this.#update(row, {
      state: stateOf(recipients),
      recipients: JSON.stringify(recipients),
      problem: problem ?? null,
      ...(stateOf(recipients) === 'waiting' && { dueAt: new Date(Date.now() + pause) }),
    });
  }
}
