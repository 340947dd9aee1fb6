import type { Rename } from '@mailhouse/core/sync/feed';
import type { Mount } from '@mailhouse/mailbox/values';
import type { Database } from '../../platform/database/open-database.ts';

const MOST_KEPT = 50;

/** The latest renames of a mailbox's folders, for the devices that were not there. */
export class Renames {
  constructor(private readonly database: Database) {}

  async of({ id }: Mount): Promise<Rename[]> {
    const [row] = await this.database.$queryRaw<
      { renames: string }[]
    >`SELECT "renames" FROM "Mailbox" WHERE "id" = ${id}`;
    return JSON.parse(row?.renames ?? '[]');
  }

  /** The caller makes one change at a time. */
  async add(mount: Mount, { id, folder, to }: Rename): Promise<void> {
    await this.#store(mount, [...(await this.#without(mount, id)), { id, folder, to }]);
  }

  async remove(mount: Mount, { id }: Rename): Promise<void> {
    await this.#store(mount, await this.#without(mount, id));
  }

  async #without(mount: Mount, id: string): Promise<Rename[]> {
    return (await this.of(mount)).filter((rename) => rename.id !== id);
  }

  async #store({ id }: Mount, renames: Rename[]): Promise<void> {
    await this.database.mailbox.updateMany({
      where: { id },
      data: { renames: JSON.stringify(renames.slice(-MOST_KEPT)) },
    });
  }
}
