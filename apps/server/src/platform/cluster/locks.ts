import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { withLock } from '@mailhouse/store/locking/lock';
import { Mutex } from 'async-mutex';
import type { DatabasePlace } from '../database/open-database.ts';
import { hashOf } from '../secrets/tokens.ts';

/**
 * Named locks that hold among all servers. They are locks on the shared volume, which the mail needs anyway:
 * unlike PostgreSQL's, one is not lost with a connection while its work goes on.
 */
export class Locks {
  readonly #queues = new Map<string, { mutex: Mutex; users: number }>();
  readonly #directory: string | undefined;

  constructor({ data, databaseUrl }: DatabasePlace) {
    if (databaseUrl) this.#directory = join(data, 'locks');
  }

  async alone<T>(name: string, work: () => T | Promise<T>): Promise<T> {
    const queue = this.#queues.get(name) ?? { mutex: new Mutex(), users: 0 };
    this.#queues.set(name, queue);
    queue.users++;
    try {
      return await queue.mutex.runExclusive(() => this.#amongServers(name, work));
    } finally {
      if (--queue.users === 0) this.#queues.delete(name);
    }
  }

  #amongServers<T>(name: string, work: () => T | Promise<T>): T | Promise<T> {
    if (!this.#directory) return work();
    mkdirSync(this.#directory, { recursive: true, mode: 0o700 });
    return withLock(join(this.#directory, hashOf(name)), 'fcntl', () => work(), 0o600);
  }
}
