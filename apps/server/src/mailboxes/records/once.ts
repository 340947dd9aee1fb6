import type { Locks } from '../../platform/cluster/locks.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { persistently } from '../../platform/database/unreachable.ts';

const KEPT_MS = 180 * 24 * 3600 * 1000;

/** Makes a request take effect once, however often it arrives, and gives every arrival the same outcome. */
export class Once {
  readonly #running = new Set<Promise<string>>();

  constructor(
    private readonly database: Database,
    private readonly locks: Locks,
  ) {}

  /** Work that a crash cut short is done again, so it must be safe to repeat at once. */
  async run<T>(mailboxId: string, id: string, work: () => Promise<T>): Promise<T> {
    const running = this.locks.alone(`operation ${mailboxId} ${id}`, () => this.#outcome(mailboxId, id, work));
    this.#running.add(running);
    return JSON.parse(await running.finally(() => this.#running.delete(running)));
  }

  /** The outcome of an earlier request. */
  async recall<T>(mailboxId: string, id: string): Promise<T | undefined> {
    const earlier = await this.database.operation.findUnique({ where: { mailboxId_id: { mailboxId, id } } });
    return earlier ? JSON.parse(earlier.outcome) : undefined;
  }

  async #outcome(mailboxId: string, id: string, work: () => Promise<unknown>): Promise<string> {
    const { operation } = this.database;
    const where = { mailboxId_id: { mailboxId, id } };
    const earlier = await operation.findUnique({ where });
    if (earlier) return earlier.outcome;
    const outcome = JSON.stringify(await work());
    await persistently(() => operation.upsert({ where, create: { mailboxId, id, outcome }, update: { outcome } }));
    return outcome;
  }

  /** Only a request whose answer was lost comes again, and not this much later. */
  async forgetOld(): Promise<void> {
    await this.database.operation.deleteMany({ where: { createdAt: { lt: new Date(Date.now() - KEPT_MS) } } });
  }

  async settled(): Promise<void> {
    await Promise.allSettled(this.#running);
  }
}
