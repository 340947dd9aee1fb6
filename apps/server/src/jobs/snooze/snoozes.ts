import { randomUUID } from 'node:crypto';
import { nameAfter } from '@mailhouse/core/sync/folder-name';
import { type Operation, type Outcome, type Reference, referenceSchema } from '@mailhouse/core/sync/operation';
import type { Mount } from '@mailhouse/mailbox/values';
import type { Mailboxes } from '../../mailboxes/mailboxes.ts';
import type { Mounts } from '../../mailboxes/registry/mounts.ts';
import type { Leases } from '../../platform/cluster/leases.ts';
import type { Locks } from '../../platform/cluster/locks.ts';
import { Rounds } from '../../platform/cluster/rounds.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { persistently } from '../../platform/database/unreachable.ts';
import { logFault } from '../../platform/log/log.ts';
import { reasonFor } from '../../platform/log/shown-error.ts';
import type { News } from '../intake/news.ts';

const LOOK_SECONDS = 5;
const AT_ONCE = 250;
const RETRY_MS = 5 * 60_000;

interface Surroundings {
  database: Database;
  leases: Leases;
  locks: Locks;
  mounts: Mounts;
  mailboxes: Mailboxes;
  news: News;
}

interface Snoozing {
  messages: Reference[];
  to: string;
  wakeAt: number;
}

type Refile = Extract<Operation, { type: 'refile' }>;

/** Keeps the wake times of snoozed messages, and wakes each once, however many servers share the database. */
export class Snoozes {
  readonly #rounds = new Rounds(() => this.#startDue(), LOOK_SECONDS);
  /** By mailbox, so that a slow one holds up no other. */
  readonly #running = new Map<string, Promise<void>>();

  constructor(private readonly surroundings: Surroundings) {}

  start(): void {
    this.#rounds.start();
  }

  async stop(): Promise<void> {
    await this.#rounds.stop();
    await Promise.all(this.#running.values());
  }

  /**
   * Records the wake times before `move` runs, so that a crash leaves no message asleep for ever. They are claimed
   * until it is done: a snooze that was queued offline may be due already.
   */
  async during(
    { id: mailboxId }: Mount,
    { messages, to, wakeAt }: Snoozing,
    move: () => Promise<Outcome>,
  ): Promise<Outcome> {
    const { database, leases, locks } = this.surroundings;
    const { snooze } = database;
    const claim = randomUUID();
    const dueAt = new Date(Math.max(wakeAt, leases.end().getTime()));
    const byKey = new Map(messages.map((message) => [message.key, message]));
    const where = { mailboxId, key: { in: [...byKey.keys()] } };
    const former = await snooze.findMany({ where });
    const origins = new Map(former.map(({ key, origin }) => [key, origin]));
    const data = [...byKey.values()].map(({ key, epoch, folder }) => {
      // An empty origin stands for the inbox.
      const origin = folder === to ? (origins.get(key) ?? '') : folder;
      return { mailboxId, key, epoch, folder: to, origin, dueAt, claim };
    });
    await locks.alone(`snoozes ${mailboxId}`, () =>
      database.$transaction([snooze.deleteMany({ where }), snooze.createMany({ data })]),
    );
    const moved = await this.#holding(mailboxId, claim, move);
    await persistently(() =>
      snooze.updateMany({ where: { mailboxId, claim }, data: { dueAt: new Date(wakeAt), claim: null } }),
    );
    this.#rounds.wake();
    if (former.length === 0) return moved;
    const formerWakes = former.map(({ key, epoch, folder, origin, dueAt }) => ({
      key,
      epoch,
      folder,
      origin,
      wakeAt: dueAt.getTime(),
    }));
    return { ...moved, formerWakes };
  }

  /** Gives messages the wake times that they had before a snooze, which for most is none. */
  async undo({ id: mailboxId }: Mount, messages: Reference[], formerWakes: Outcome['formerWakes'] = []): Promise<void> {
    const { database, locks } = this.surroundings;
    const { snooze } = database;
    const keys: string[] = messages.map(({ key }) => key);
    const where = { mailboxId, key: { in: keys } };
    await locks.alone(`snoozes ${mailboxId}`, async () => {
      // Those that are still asleep have followed any rename since.
      const asleep = new Map(
        (await snooze.findMany({ where })).map(({ key, folder, origin }) => [key, { folder, origin }]),
      );
      const data = formerWakes
        .filter(({ key }) => keys.includes(key))
        .map(({ wakeAt, ...wake }) => ({ ...wake, ...asleep.get(wake.key), mailboxId, dueAt: new Date(wakeAt) }));
      await database.$transaction([snooze.deleteMany({ where }), snooze.createMany({ data })]);
    });
    this.#rounds.wake();
  }

  /**
   * A wake time outlives a move, so that the move can be undone. It must not come back to life when the message is
   * filed among the snoozed by hand. An undo has `numbers`, and that of a snooze by the first release has no more.
   */
  async forgetStale({ id: mailboxId }: Mount, { messages, to, numbers }: Refile): Promise<void> {
    const key = { in: messages.filter(({ folder }) => folder !== to).map(({ key }) => key) };
    const where = { mailboxId, key, ...(numbers ? { origin: to, folder: messages[0]?.folder } : { folder: to }) };
    await this.surroundings.database.snooze.deleteMany({ where });
  }

  #holding<T>(mailboxId: string, claim: string, work: () => Promise<T>): Promise<T> {
    const { database, leases } = this.surroundings;
    const renew = (dueAt: Date) =>
      database.snooze.updateMany({ where: { mailboxId, claim, dueAt: { lt: dueAt } }, data: { dueAt } });
    return leases.during(renew, work);
  }

  async timeOf({ id: mailboxId }: Mount, { key, folder }: Reference): Promise<number | null> {
    const found = await this.surroundings.database.snooze.findFirst({ where: { mailboxId, key, folder } });
    return found ? found.dueAt.getTime() : null;
  }

  async rename({ id: mailboxId }: Mount, rename: { folder: string; to: string }): Promise<void> {
    const { snooze } = this.surroundings.database;
    const select = { folder: true, origin: true };
    for (const old of await snooze.findMany({ where: { mailboxId }, select, distinct: ['folder', 'origin'] })) {
      const data = { folder: nameAfter(old.folder, rename), origin: nameAfter(old.origin, rename) };
      await snooze.updateMany({ where: { mailboxId, ...old }, data });
    }
  }

  /** One batch to a round, so that a stop need not wait for them all. */
  async #startDue(): Promise<void> {
    const where = { dueAt: { lte: new Date() }, mailboxId: { notIn: [...this.#running.keys()] } };
    const first = await this.surroundings.database.snooze.findFirst({ where, orderBy: { dueAt: 'asc' } });
    if (!first) return;
    const { mailboxId, origin } = first;
    const batch = this.#wakeBatch(mailboxId, origin).finally(() => this.#running.delete(mailboxId));
    this.#running.set(
      mailboxId,
      batch.then(() => this.#rounds.wake(), logFault),
    );
    this.#rounds.wake();
  }

  async #wakeBatch(mailboxId: string, origin: string): Promise<void> {
    const { database, leases, mounts, mailboxes, news } = this.surroundings;
    const { snooze } = database;
    const dueAt = { lte: new Date() };
    const mount = await mounts.get(mailboxId);
    const due = await snooze.findMany({ where: { mailboxId, origin, dueAt }, take: AT_ONCE });
    const among = { mailboxId, key: { in: due.map(({ key }) => key) } };
    const claim = randomUUID();
    await snooze.updateMany({ where: { ...among, dueAt }, data: { claim, dueAt: leases.end() } });
    const claimed = await snooze.findMany({ where: { ...among, claim } });
    if (claimed.length === 0) return;
    try {
      const messages = claimed.map(({ key, folder, epoch }) =>
        referenceSchema.parse({ key, folder, epoch: epoch ?? undefined }),
      );
      await this.#holding(mailboxId, claim, () => mailboxes.of(mount).wake(messages, origin));
    } catch (error) {
      await snooze.updateMany({ where: { ...among, claim }, data: { dueAt: new Date(Date.now() + RETRY_MS) } });
      await news.warn(mount, [`Snoozed mail could not be brought back, and will be tried again: ${reasonFor(error)}`]);
      return;
    }
    await snooze.deleteMany({ where: { ...among, claim } });
  }
}
