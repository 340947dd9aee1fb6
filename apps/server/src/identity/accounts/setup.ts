import { existsSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Locks } from '../../platform/cluster/locks.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { hashOf, newToken } from '../../platform/secrets/tokens.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import type { Account, Accounts } from './accounts.ts';

const LINK_MS = 7 * 24 * 3600 * 1000;
const SETUP = { kind: 'setup' };

export interface Claim {
  token: string;
  address: string;
  password: string;
  mail: 'mount' | 'empty' | 'sample';
  isMhView?: boolean | undefined;
}

/** Checks the tree of the server's own Unix user, and throws if it can't be mounted. */
export type OwnTree = () => { profile: string; home: string; root: string };

/** The first account, which only the reader of the server's own output can make. */
export class Setup {
  constructor(
    private readonly database: Database,
    private readonly accounts: Accounts,
    private readonly settings: Settings,
    private readonly locks: Locks,
    private readonly ownTree: OwnTree,
  ) {}

  /** In the fragment, which browsers keep out of requests, and so out of proxy logs. */
  link(origin: string): Promise<string | undefined> {
    return this.locks.alone('setup', async () => {
      const isSetUp = await this.accounts.exist();
      // With PostgreSQL, another server may have just printed its link.
      if (isSetUp || !this.settings.databaseUrl) await this.database.link.deleteMany({ where: SETUP });
      if (isSetUp) return undefined;
      const token = newToken();
      const expiresAt = new Date(Date.now() + LINK_MS);
      await this.database.link.create({
        data: { ...SETUP, tokenHash: hashOf(token), address: '', sentTo: '', expiresAt },
      });
      return `${origin}/setup#${token}`;
    });
  }

  async #check(token: string): Promise<void> {
    if (await this.accounts.exist()) throw new MailhouseError('refused', 'This server is already set up.');
    const where = { ...SETUP, tokenHash: hashOf(token), expiresAt: { gt: new Date() } };
    if ((await this.database.link.count({ where })) === 0) {
      throw new MailhouseError('refused', 'This set-up link is not valid. The server prints a new one when it starts.');
    }
  }

  /** The tree that could be mounted, or why it can't be. Neither if there is no profile. */
  async offer(token: string): Promise<{ root?: string; problem?: string }> {
    await this.#check(token);
    if (!existsSync(this.settings.ownProfile)) return {};
    try {
      return { root: this.ownTree().root };
    } catch (error) {
      return { problem: error instanceof Error ? error.message : String(error) };
    }
  }

  claim({ token, address, password, mail, isMhView }: Claim): Promise<Account> {
    return this.locks.alone('setup', async () => {
      await this.#check(token);
      const tree = mail === 'mount' ? this.ownTree() : mail;
      const account = await this.accounts.add({ address, password, isAdmin: true, tree, isMhView });
      // Or the link would work again once the last account had been removed.
      await this.database.link.deleteMany({ where: SETUP });
      return account;
    });
  }
}
