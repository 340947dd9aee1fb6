import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { hash, verify } from '@node-rs/argon2';
import { z } from 'zod';
import type { Account } from '../database/generated/client.ts';
import type { Database } from '../database/open-database.ts';
import type { Mount } from '../mailbox/owner.ts';
import { makeTree } from './new-tree.ts';

export type { Account };

/** Argon2id, the library's default, at OWASP's smallest recommended cost. */
const HASHING = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };

export interface NewAccount {
  address: string;
  password: string;
  isAdmin: boolean;
  /** A tree that exists, or what to put in a new one. */
  tree: Pick<Mount, 'profile' | 'home'> | 'empty' | 'sample';
}

/** The same password may reach us composed or decomposed, by the keyboard that typed it. */
const normal = (password: string) => password.normalize('NFKC');

export const normalAddress = (address: string) => address.trim().toLowerCase();

export class Accounts {
  #decoy: Promise<string> | undefined;

  constructor(
    private readonly database: Database,
    private readonly data: string,
  ) {}

  async add({ address: typed, password, isAdmin, tree }: NewAccount): Promise<Account> {
    const address = normalAddress(typed);
    if (address.length > 254 || !z.regexes.html5Email.test(address)) {
      throw new MailhouseError('invalid', `"${typed}" is not an email address`);
    }
    if (password.length < 8 || password.length > 1024) {
      throw new MailhouseError('invalid', 'a password needs from 8 to 1024 characters');
    }
    if (await this.database.account.findUnique({ where: { address } })) {
      throw new MailhouseError('refused', `there is already an account for ${address}`);
    }

    const id = randomUUID();
    const home = join('mail', id);
    const place = typeof tree === 'string' ? { home, profile: join(home, '.mh_profile') } : tree;
    const passwordHash = await hash(normal(password), HASHING);
    try {
      if (typeof tree === 'string') await makeTree(join(this.data, home), address, tree === 'sample');
      return await this.database.account.create({
        data: { id, address, passwordHash, isAdmin, profile: place.profile, home: place.home },
      });
    } catch (error) {
      rmSync(join(this.data, home), { recursive: true, force: true });
      throw error;
    }
  }

  async exist(): Promise<boolean> {
    return (await this.database.account.count()) > 0;
  }

  withAddresses(addresses: readonly string[]): Promise<Account[]> {
    return this.database.account.findMany({ where: { address: { in: addresses.map(normalAddress) } } });
  }

  /** An unknown address costs a hash too, so that the time taken does not tell who has an account. */
  async authenticate(address: string, password: string): Promise<Account | undefined> {
    const [account] = await this.withAddresses([address]);
    this.#decoy ??= hash(randomUUID(), HASHING);
    return (await verify(account?.passwordHash ?? (await this.#decoy), normal(password))) ? account : undefined;
  }

  async setUndoSeconds({ id }: Account, undoSeconds: number): Promise<void> {
    await this.database.account.update({ where: { id }, data: { undoSeconds } });
  }

  mountOf({ id, address, profile, home }: Account): Mount {
    return {
      accountId: id,
      address,
      profile: resolve(this.data, profile),
      home: resolve(this.data, home),
      index: join(this.data, 'index', `${id}.db`),
    };
  }
}
