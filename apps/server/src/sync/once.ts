import type { Database } from '../database/open-database.ts';

/** Makes a request take effect once, however often it arrives, and gives every arrival the same outcome. */
export class Once {
  readonly #running = new Map<string, Promise<string>>();

  constructor(private readonly database: Database) {}

  /**
   * Work that a crash cut short is done again, which suits work that is safe to repeat. Other work names
   * the outcome to report instead, in `ifInterrupted`.
   */
  async run<T>(accountId: string, id: string, work: () => Promise<T>, ifInterrupted?: T): Promise<T> {
    const name = `${accountId} ${id}`;
    const running =
      this.#running.get(name) ??
      this.#outcome(accountId, id, work, ifInterrupted).finally(() => this.#running.delete(name));
    this.#running.set(name, running);
    return JSON.parse(await running);
  }

  async #outcome<T>(accountId: string, id: string, work: () => Promise<T>, ifInterrupted?: T): Promise<string> {
    const { operation } = this.database;
    const where = { accountId_id: { accountId, id } };
    const earlier = await operation.findUnique({ where });
    if (earlier) return earlier.outcome ?? JSON.stringify(ifInterrupted);

    if (ifInterrupted !== undefined) await operation.create({ data: { accountId, id } });
    const outcome = JSON.stringify(await work());
    await operation.upsert({ where, create: { accountId, id, outcome }, update: { outcome } });
    return outcome;
  }

  async settled(): Promise<void> {
    await Promise.allSettled(this.#running.values());
  }
}
