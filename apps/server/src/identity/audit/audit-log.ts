import { randomBytes } from 'node:crypto';
import type { Database, PendingWrite } from '../../platform/database/open-database.ts';

const KEPT_MS = 366 * 24 * 3600 * 1000;

export interface Actor {
  /** An account's address, or "command line". */
  name: string;
  /** The network address, if there is one. */
  source: string;
}

interface About {
  subject?: string;
  detail?: string;
}

/** Who did what to which account. It holds no mail and no secret, and outlives the accounts that it names. */
export class AuditLog {
  #lastTick = 0;

  constructor(private readonly database: Database) {}

  /** `subject` is the actor's own account, unless another is given. */
  async record(actor: Actor, action: string, about: About = {}): Promise<void> {
    await this.entry(actor, action, about);
  }

  /** The same, as part of a transaction. */
  entry({ name, source }: Actor, action: string, about: About): PendingWrite {
    const { subject = name, detail = '' } = about;
    this.#lastTick = Math.max(this.#lastTick + 1, Date.now() * 1000);
    const id = `${this.#lastTick}${randomBytes(4).toString('hex')}`;
    return this.database.auditEvent.create({ data: { id, actor: name, source, action, subject, detail } });
  }

  /** Newest first. `before` is the id of the last event of the page before. */
  async list({ address, before, count }: { address?: string; before?: string; count: number }) {
    const events = await this.database.auditEvent.findMany({
      where: { id: { lt: before }, ...(address && { OR: [{ subject: address }, { actor: address }] }) },
      orderBy: { id: 'desc' },
      take: count,
    });
    return events.map((event) => ({ ...event, at: event.at.getTime() }));
  }

  async forgetOld(): Promise<void> {
    await this.database.auditEvent.deleteMany({ where: { at: { lt: new Date(Date.now() - KEPT_MS) } } });
  }
}
