import { randomUUID } from 'node:crypto';
import { isWithin } from '@mailhouse/core/sync/folder-name';
import type { Reference } from '@mailhouse/core/sync/operation';
import type { Account, Accounts } from '../accounts/accounts.ts';
import type { Database } from '../database/open-database.ts';
import type { News } from '../delivery/news.ts';
import { reasonFor } from '../http/procedures.ts';
import type { Mailboxes } from '../mailbox/mailboxes.ts';
import { Rounds } from '../rounds.ts';

const LOOK_SECONDS = 5;
const AT_ONCE = 250;
/** How long a wake-up is left to the server that claimed it. */
const LEASE_MS = 5 * 60_000;

interface Surroundings {
  database: Database;
  accounts: Accounts;
  mailboxes: Mailboxes;
  news: News;
}

interface Snoozing {
  messages: Reference[];
  to: string;
  wakeAt: number;
}

/** Keeps the wake times of snoozed messages, and wakes each once, however many servers share the database. */
export class Snoozes {
  readonly #rounds = new Rounds(() => this.#wakeDue(), LOOK_SECONDS);

  constructor(private readonly surroundings: Surroundings) {}

  start(): void {
    this.#rounds.start();
  }

  stop(): Promise<void> {
    return this.#rounds.stop();
  }

  /**
   * Records the wake times before `move` runs, so that a crash leaves no message asleep for ever. They are claimed
   * until it is done: a snooze that was queued offline may be due already.
   */
  async during<T>({ id: accountId }: Account, { messages, to, wakeAt }: Snoozing, move: () => Promise<T>): Promise<T> {
    const { database } = this.surroundings;
    const { snooze } = database;
    const claim = randomUUID();
    const dueAt = new Date(Math.max(wakeAt, Date.now() + LEASE_MS));
    const byKey = new Map(messages.map((message) => [message.key, message]));
    const where = { accountId, key: { in: [...byKey.keys()] } };
    const origins = new Map((await snooze.findMany({ where })).map(({ key, origin }) => [key, origin]));
    const data = [...byKey.values()].map(({ key, epoch, folder }) => {
      // An empty origin stands for the inbox.
      const origin = folder === to ? (origins.get(key) ?? '') : folder;
      return { accountId, key, epoch, folder: to, origin, dueAt, claim };
    });
    await database.$transaction([snooze.deleteMany({ where }), snooze.createMany({ data })]);
    const moved = await move();
    await snooze.updateMany({ where: { accountId, claim }, data: { dueAt: new Date(wakeAt), claim: null } });
    this.#rounds.wake();
    return moved;
  }

  async timeOf({ id: accountId }: Account, { key, folder }: Reference): Promise<number | null> {
    const found = await this.surroundings.database.snooze.findFirst({ where: { accountId, key, folder } });
    return found ? found.dueAt.getTime() : null;
  }

  async rename({ id: accountId }: Account, { folder, to }: { folder: string; to: string }): Promise<void> {
    const { snooze } = this.surroundings.database;
    const renamed = (name: string) => (isWithin(name, folder) ? to + name.slice(folder.length) : name);
    const select = { folder: true, origin: true };
    for (const old of await snooze.findMany({ where: { accountId }, select, distinct: ['folder', 'origin'] })) {
      const data = { folder: renamed(old.folder), origin: renamed(old.origin) };
      await snooze.updateMany({ where: { accountId, ...old }, data });
    }
  }

  async #wakeDue(): Promise<void> {
    const { database, accounts, mailboxes, news } = this.surroundings;
    const { snooze } = database;
    const dueAt = { lte: new Date() };
    const first = await snooze.findFirst({ where: { dueAt }, orderBy: { dueAt: 'asc' }, include: { account: true } });
    if (!first) return;
    // One batch to a round, so that a stop need not wait for them all.
    this.#rounds.wake();

    const { account, accountId, origin } = first;
    const due = await snooze.findMany({ where: { accountId, origin, dueAt }, take: AT_ONCE });
    const among = { accountId, key: { in: due.map(({ key }) => key) } };
    const claim = randomUUID();
    await snooze.updateMany({ where: { ...among, dueAt }, data: { claim, dueAt: new Date(Date.now() + LEASE_MS) } });
    const claimed = await snooze.findMany({ where: { ...among, claim } });
    if (claimed.length === 0) return;
    try {
      const messages = claimed.map(({ key, folder, epoch }) => ({ key, folder, epoch: epoch ?? undefined }));
      await mailboxes.of(accounts.mountOf(account)).sync.wake(messages, origin);
      await snooze.deleteMany({ where: { ...among, claim } });
    } catch (error) {
      await news.warn(account, [
        `Snoozed mail could not be brought back, and will be tried again: ${reasonFor(error)}`,
      ]);
    }
  }
}
