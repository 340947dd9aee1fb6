import { existsSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { Mutex } from 'async-mutex';
import type { Settings } from '../settings.ts';
import type { Account, Accounts } from './accounts.ts';
import { existingTree } from './existing-tree.ts';
import { hashOf, newToken } from './sessions.ts';

export interface Claim {
  token: string;
  address: string;
  password: string;
  mail: 'mount' | 'empty' | 'sample';
}

/** The first account, which only the reader of the server's own output can make. */
export class Setup {
  #token = newToken();
  readonly #mutex = new Mutex();

  constructor(
    private readonly accounts: Accounts,
    private readonly settings: Settings,
  ) {}

  /** In the fragment, which browsers keep out of requests, and so out of proxy logs. */
  async link(origin: string): Promise<string | undefined> {
    return (await this.accounts.exist()) ? undefined : `${origin}/setup#${this.#token}`;
  }

  async #check(token: string): Promise<void> {
    if (await this.accounts.exist()) throw new MailhouseError('refused', 'This server is already set up.');
    if (hashOf(token) !== hashOf(this.#token)) {
      throw new MailhouseError('refused', 'This set-up link is not valid. Use the one that the server printed last.');
    }
  }

  #ownTree() {
    return existingTree(this.settings.ownProfile, [this.settings.home]);
  }

  /** The tree that could be mounted, or why it can't be. Neither if there is no profile. */
  async offer(token: string): Promise<{ root?: string; problem?: string }> {
    await this.#check(token);
    if (!existsSync(this.settings.ownProfile)) return {};
    try {
      return { root: this.#ownTree().root };
    } catch (error) {
      return { problem: error instanceof Error ? error.message : String(error) };
    }
  }

  claim({ token, address, password, mail }: Claim): Promise<Account> {
    return this.#mutex.runExclusive(async () => {
      await this.#check(token);
      const tree = mail === 'mount' ? this.#ownTree() : mail;
      const account = await this.accounts.add({ address, password, isAdmin: true, tree });
      // Or the link would work again once the last account had been removed.
      this.#token = newToken();
      return account;
    });
  }
}
