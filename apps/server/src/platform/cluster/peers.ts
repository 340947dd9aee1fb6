import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import type { FileNews } from '@mailhouse/mailbox/values';
import type { PostgresChannel } from '../database/postgres-channel.ts';

/** What one server tells the others. Each only says where to look, so none matters if `missed` follows. */
interface Signals {
  /** An account's sign-ins or memberships changed, or a mailbox's send queue or notices. */
  account: [id: string];
  files: [mailboxId: string, news: FileNews];
  /** An outbox entry may be due sooner. */
  outbox: [];
  /** This sign-in has seen the latest mail, and needs no push. */
  informed: [mailboxId: string, tokenHash: string];
  /** Any of the above may have been lost. */
  missed: [];
}

/** The other servers of this database. With SQLite, or in a command, there are none. */
export class Peers {
  readonly heard = new EventEmitter<Signals>();
  readonly #id = randomUUID();
  #channel: PostgresChannel | undefined;

  /** `fingerprint` stands for the secret key, which all must share. */
  async join(url: string, fingerprint: number): Promise<void> {
    const { PostgresChannel } = await import('../database/postgres-channel.ts');
    this.#channel = new PostgresChannel(url, fingerprint, {
      heard: (payload) => {
        const [sender, name, ...args] = JSON.parse(payload);
        if (sender !== this.#id) this.heard.emit<keyof Signals>(name, ...args);
      },
      resumed: () => {
        this.heard.emit('missed');
        this.tell('missed');
      },
    });
    await this.#channel.open();
  }

  tell<S extends keyof Signals>(name: S, ...args: Signals[S]): void {
    this.#channel?.send(JSON.stringify([this.#id, name, ...args]));
  }

  async leave(): Promise<void> {
    await this.#channel?.close();
  }
}
