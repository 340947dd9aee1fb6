import type { Rename } from '@mailhouse/core/sync/feed';
import type { Outcome } from '@mailhouse/core/sync/operation';
import type { Mount } from '@mailhouse/mailbox/values';
import type { Locks } from '../../platform/cluster/locks.ts';
import type { Database } from '../../platform/database/open-database.ts';

const MOST_KEPT = 50;

/** The latest renames of a mailbox's folders, for the devices that were not there. */
export class Renames {
  constructor(
    private readonly database: Database,
    private readonly locks: Locks,
  ) {}

  /** Waits for one that is under way: devices pull as soon as the directory has moved. */
  of({ id }: Mount): Promise<Rename[]> {
    return this.locks.alone(`renames ${id}`, () => this.#stored(id));
  }

  /** Notes a rename, unless `work` meets a problem. */
  during({ id: mailboxId }: Mount, { id, folder, to }: Rename, work: () => Promise<Outcome>): Promise<Outcome> {
    return this.locks.alone(`renames ${mailboxId}`, async () => {
      const outcome = await work();
      if (outcome.problem) return outcome;
      const earlier = (await this.#stored(mailboxId)).filter((rename) => rename.id !== id);
      const renames = JSON.stringify([...earlier, { id, folder, to }].slice(-MOST_KEPT));
      await this.database.mailbox.updateMany({ where: { id: mailboxId }, data: { renames } });
      return outcome;
    });
  }

  async #stored(id: string): Promise<Rename[]> {
    const [row] = await this.database.$queryRaw<
      { renames: string }[]
    >`SELECT "renames" FROM "Mailbox" WHERE "id" = ${id}`;
    return JSON.parse(row?.renames ?? '[]');
  }
}
