import { createHash } from 'node:crypto';
import { EventEmitter } from 'node:events';
import type { Announcement } from '@mailhouse/mailbox/values';
import type { Account } from '../../identity/accounts/accounts.ts';
import type { Mailboxes } from '../../mailboxes/mailboxes.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { logFault } from '../../platform/log/log.ts';

const MOST_NOTICES = 20;

/** What an account is told of its incoming mail. */
export class News {
  readonly events = new EventEmitter<{ arrival: [Account, Announcement] }>();

  constructor(
    private readonly database: Database,
    private readonly mailboxes: Mailboxes,
  ) {}

  /** Never throws: the message has been delivered. */
  async announce(account: Account, announcement: Announcement): Promise<void> {
    const [accountId, last] = [account.id, JSON.stringify(announcement)];
    await this.database.arrivals
      .upsert({
        where: { accountId },
        create: { accountId, last, total: 1 },
        update: { last, total: { increment: 1 } },
      })
      .catch(logFault);
    this.events.emit('arrival', account, announcement);
    this.mailboxes.announce(accountId);
  }

  /** A notice stays until it is dismissed, and is counted when it comes again. Never throws. */
  async warn({ id: accountId }: Account, texts: readonly string[]): Promise<void> {
    if (texts.length === 0) return;
    const { deliveryNotice } = this.database;
    try {
      for (const whole of texts.slice(0, MOST_NOTICES)) {
        const text = whole.slice(0, 1000).replace(/[\p{Cc}\p{Cs}]/gu, ' ');
        const id = createHash('sha256').update(text).digest('hex').slice(0, 24);
        await deliveryNotice.upsert({
          where: { accountId_id: { accountId, id } },
          create: { accountId, id, text },
          update: { count: { increment: 1 } },
        });
      }
      const old = await deliveryNotice.findMany({ where: { accountId }, orderBy: { at: 'desc' }, skip: MOST_NOTICES });
      await deliveryNotice.deleteMany({ where: { accountId, id: { in: old.map(({ id }) => id) } } });
    } catch (error) {
      logFault(error);
    }
    this.mailboxes.announce(accountId);
  }

  async of({ id: accountId }: Account) {
    const notices = await this.database.deliveryNotice.findMany({ where: { accountId }, orderBy: { at: 'desc' } });
    const arrivals = await this.database.arrivals.findUnique({ where: { accountId } });
    return {
      arrivals: arrivals && { total: arrivals.total, last: JSON.parse(arrivals.last) as Announcement },
      notices: notices.map(({ id, text, count, at }) => ({ id, text, count, at: at.getTime() })),
    };
  }

  async dismiss({ id: accountId }: Account, ids: string[]): Promise<void> {
    await this.database.deliveryNotice.deleteMany({ where: { accountId, id: { in: ids } } });
    this.mailboxes.announce(accountId);
  }
}
