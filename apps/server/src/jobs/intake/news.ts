import { createHash } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import type { Announcement, Mount } from '@mailhouse/mailbox/values';
import type { Mailboxes } from '../../mailboxes/mailboxes.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { logFault } from '../../platform/log/log.ts';

const MOST_NOTICES = 20;

/** What a mailbox's members are told of its incoming mail. */
export class News {
  readonly events = new EventEmitter<{ arrival: [Mount, Announcement] }>();
  readonly #uncounted = new Map<string, { announcements: Announcement[]; counted: Promise<void> }>();

  constructor(
    private readonly database: Database,
    private readonly mailboxes: Mailboxes,
  ) {}

  /** Never throws: the message has been delivered. */
  async announce(mount: Mount, announcement: Announcement): Promise<void> {
    const waiting = this.#uncounted.get(mount.id) ?? { announcements: [], counted: this.#countSoon(mount.id) };
    this.#uncounted.set(mount.id, waiting);
    waiting.announcements.push(announcement);
    await waiting.counted;
    this.events.emit('arrival', mount, announcement);
  }

  /** Deliveries that end together share one write, as each write waits for the disk. */
  async #countSoon(mailboxId: string): Promise<void> {
    await setImmediate();
    const { announcements = [] } = this.#uncounted.get(mailboxId) ?? {};
    this.#uncounted.delete(mailboxId);
    const [last, total] = [JSON.stringify(announcements.at(-1)), announcements.length];
    await this.database.arrivals
      .upsert({
        where: { mailboxId },
        create: { mailboxId, last, total },
        update: { last, total: { increment: total } },
      })
      .catch(logFault);
    this.mailboxes.announce(mailboxId);
  }

  /** The last notice names a sender and a subject, which must not outlast a message that is deleted for good. */
  async forget({ id: mailboxId }: Mount, keys: readonly string[]): Promise<void> {
    const { arrivals } = this.database;
    const { last } = (await arrivals.findUnique({ where: { mailboxId } })) ?? {};
    if (!last || !keys.includes(JSON.parse(last).message)) return;
    await arrivals.updateMany({ where: { mailboxId, last }, data: { last: JSON.stringify({ text: 'New mail' }) } });
  }

  /** A notice stays until it is dismissed, and is counted when it comes again. Never throws. */
  async warn({ id: mailboxId }: Mount, texts: readonly string[]): Promise<void> {
    if (texts.length === 0) return;
    const { deliveryNotice } = this.database;
    try {
      for (const whole of texts.slice(0, MOST_NOTICES)) {
        const text = whole.slice(0, 1000).replace(/[\p{Cc}\p{Cs}]/gu, ' ');
        const id = createHash('sha256').update(text).digest('hex').slice(0, 24);
        await deliveryNotice.upsert({
          where: { mailboxId_id: { mailboxId, id } },
          create: { mailboxId, id, text },
          update: { count: { increment: 1 } },
        });
      }
      const old = await deliveryNotice.findMany({ where: { mailboxId }, orderBy: { at: 'desc' }, skip: MOST_NOTICES });
      await deliveryNotice.deleteMany({ where: { mailboxId, id: { in: old.map(({ id }) => id) } } });
    } catch (error) {
      logFault(error);
    }
    this.mailboxes.announce(mailboxId);
  }

  async of({ id: mailboxId }: Mount) {
    const notices = await this.database.deliveryNotice.findMany({ where: { mailboxId }, orderBy: { at: 'desc' } });
    const arrivals = await this.database.arrivals.findUnique({ where: { mailboxId } });
    return {
      arrivals: arrivals && { total: arrivals.total, last: JSON.parse(arrivals.last) as Announcement },
      notices: notices.map(({ id, text, count, at }) => ({ id, text, count, at: at.getTime() })),
    };
  }

  async dismiss({ id: mailboxId }: Mount, ids: string[]): Promise<void> {
    await this.database.deliveryNotice.deleteMany({ where: { mailboxId, id: { in: ids } } });
    this.mailboxes.announce(mailboxId);
  }
}
