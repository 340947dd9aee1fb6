import { EventEmitter } from 'node:events';
import { rm } from 'node:fs/promises';
import type { Mailbox } from '@mailhouse/mailbox/mailbox';
import type { FileNews, Mount } from '@mailhouse/mailbox/values';
import { mailboxOver } from '@mailhouse/mailbox/wire/calls';
import type { Peers } from '../platform/cluster/peers.ts';
import { Agents } from './agent/agents.ts';
import type { AgentAddress } from './agent/holder.ts';
import { Pool, type PoolSettings } from './pool/pool.ts';

/** The server's way to every mailbox, wherever it runs. */
export class Mailboxes {
  /** Emits a mailbox's id, with the new cursor if it is known, when it changes. */
  readonly changes = new EventEmitter().setMaxListeners(0);
  readonly #pool: Pool;
  readonly #agents: Agents;

  constructor(
    settings: PoolSettings,
    private readonly peers: Peers,
  ) {
    const isWatched = (id: string) => this.changes.listenerCount(id) > 0;
    this.#agents = new Agents({ changed: (id, cursor) => this.changes.emit(id, cursor), isWatched });
    this.#pool = new Pool(settings, {
      changed: ({ id, cursor, news }) => {
        this.changes.emit(id, cursor);
        if (news) peers.tell('files', id, news);
      },
      isWatched,
    });
  }

  start(): void {
    this.#agents.isServing = true;
    this.#pool.start();
  }

  of(mount: Mount & { agent?: AgentAddress }): Mailbox {
    const { agent } = mount;
    if (agent) return mailboxOver((name, args) => this.#agents.call({ ...mount, agent }, name, args));
    return mailboxOver((name, args) => this.#pool.call(mount, name, args));
  }

  /** Wakes the subscriptions, on every server, for a change in the database. */
  announce(id: string): void {
    this.changes.emit(id);
    this.peers.tell('account', id);
  }

  /** Takes another server's news. */
  hear(id: string, news: FileNews): void {
    this.#pool.hear(id, news);
  }

  /** After news may have been lost. */
  recheck(): void {
    this.#pool.recheck();
  }

  /** Closes a mailbox that has been removed, and deletes its index, which holds the words of the mail. */
  async forget({ id, index }: Pick<Mount, 'id' | 'index'>): Promise<void> {
    await Promise.all([this.#pool.close(id), this.#agents.close(id)]);
    for (const suffix of ['', '-wal', '-shm']) await rm(index + suffix, { force: true });
  }

  /** Lets the work in hand finish. */
  async stop(): Promise<void> {
    await Promise.all([this.#pool.stop(), this.#agents.stop()]);
  }
}
