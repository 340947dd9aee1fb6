import { TRASH_DAYS } from '@mailhouse/core/sync/roles';
import type { Mount } from '@mailhouse/mailbox/values';
import { AgentAway } from '../../mailboxes/agent/agent-connection.ts';
import type { Mailboxes } from '../../mailboxes/mailboxes.ts';
import type { Mounts } from '../../mailboxes/registry/mounts.ts';
import { Rounds } from '../../platform/cluster/rounds.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { reasonFor } from '../../platform/log/shown-error.ts';
import type { News } from '../intake/news.ts';

const LOOK_SECONDS = 3600;
const DAY_MS = 24 * 3600 * 1000;
const KEPT_MS = TRASH_DAYS * DAY_MS;

interface Surroundings {
  database: Database;
  mounts: Mounts;
  mailboxes: Mailboxes;
  news: News;
}

/**
 * Removes mail that has been in the trash for its time. A trash is looked at when its oldest message is due, but at most
 * once a day. A directory that has newly become the trash is not looked at until the whole time has passed.
 */
export class TrashEmptier {
  readonly #rounds = new Rounds(() => this.#takeNext(), LOOK_SECONDS);

  constructor(private readonly surroundings: Surroundings) {}

  start(): void {
    this.#rounds.start();
  }

  stop(): Promise<void> {
    return this.#rounds.stop();
  }

  async isOn({ id }: Mount): Promise<boolean> {
    return (await this.surroundings.database.mailbox.count({ where: { id, trashDueAt: { not: null } } })) > 0;
  }

  /** Switched on, it gives what is in the trash now the whole time. */
  async set(mount: Mount, isOn: boolean): Promise<void> {
    const where = { id: mount.id, trashDueAt: isOn ? null : { not: null } };
    await this.#begin(where, isOn ? new Date(Date.now()) : null);
  }

  /** After another folder has become the trash. */
  async restart({ id }: Mount): Promise<void> {
    await this.#begin({ id, trashDueAt: { not: null } }, new Date(Date.now()));
  }

  async #begin(where: { id: string; trashDueAt: { not: null } | null }, trashDueAt: Date | null): Promise<void> {
    await this.surroundings.database.mailbox.updateMany({ where, data: { trashDueAt, trashDirectory: null } });
    this.#rounds.wake();
  }

  /** One batch to a round, so that a stop need not wait for them all. */
  async #takeNext(): Promise<void> {
    const { mailbox } = this.surroundings.database;
    const now = Date.now();
    const due = await mailbox.findFirst({
      where: { trashDueAt: { lte: new Date(now) } },
      orderBy: { trashDueAt: 'asc' },
      select: { id: true, trashDueAt: true, trashDirectory: true },
    });
    if (!due) return;
    // The claim keeps other servers away, and is when a look that fails is made again.
    const claim = { trashDueAt: new Date(now + DAY_MS) };
    if ((await mailbox.updateMany({ where: due, data: claim })).count > 0) {
      const next = await this.#look(due.id, due.trashDirectory, now);
      if (next) await mailbox.updateMany({ where: { ...due, ...claim }, data: next });
    }
    this.#rounds.wake();
  }

  /** Gives when to look next, and at which directory. Undefined leaves it for tomorrow. */
  async #look(id: string, known: string | null, now: number) {
    const { mounts, mailboxes, news } = this.surroundings;
    const mount = await mounts.get(id);
    // Its owner could not take anything back out.
    if (mount.isDisabled) return undefined;
    try {
      const wanted = { before: now - KEPT_MS, directory: known };
      const { directory, removed, oldest = now } = await mailboxes.of(mount).removeOldTrash(wanted);
      await news.forget(mount, removed);
      if (directory === null) return undefined;
      const hasMore = removed.length > 0 && oldest < wanted.before;
      const dueAt = hasMore ? now : Math.max(Math.min(oldest, now) + KEPT_MS, now + DAY_MS);
      return { trashDueAt: new Date(dueAt), trashDirectory: directory };
    } catch (error) {
      // The app says that an agent is away for as long as it is.
      if (error instanceof AgentAway) return undefined;
      await news.warn(mount, [
        `Old mail could not be deleted from the trash, and will be tried again: ${reasonFor(error)}`,
      ]);
      return undefined;
    }
  }
}
