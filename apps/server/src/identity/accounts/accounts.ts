import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { type Mount, openConfinedTree } from '@mailhouse/mailbox/opening/owner';
import { makeTree } from '../../mailboxes/trees/new-tree.ts';
import type { Account } from '../../platform/database/generated/client.ts';
import type { Database } from '../../platform/database/open-database.ts';
import { isInside } from '../../platform/files/is-inside.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import { addressesOf, checkedAddress, extraAddressesOf, normalAddress } from '../addresses/addresses.ts';
import { hashPassword } from '../credentials/passwords.ts';

export type { Account };

export interface NewAccount {
  address: string;
  /** None for someone who comes by single sign-on. */
  password: string | null;
  isAdmin: boolean;
  recoveryAddress?: string;
  /** A tree that exists, or what to put in a new one. */
  tree: Pick<Mount, 'profile' | 'home'> | 'empty' | 'sample';
}

export class Accounts {
  constructor(
    private readonly database: Database,
    private readonly settings: Pick<Settings, 'data' | 'cache'>,
  ) {}

  async add({ address: typed, password, isAdmin, recoveryAddress, tree }: NewAccount): Promise<Account> {
    const address = checkedAddress(typed);
    const passwordHash = password === null ? null : await hashPassword(password);
    await this.checkFree(address);

    const id = randomUUID();
    const home = join('mail', id);
    const place = typeof tree === 'string' ? { home, profile: join(home, '.mh_profile') } : this.#placeOf(tree);
    try {
      if (typeof tree === 'string') await makeTree(join(this.settings.data, home), address, tree === 'sample');
      return await this.database.account.create({
        data: { id, address, passwordHash, isAdmin, recoveryAddress, profile: place.profile, home: place.home },
      });
    } catch (error) {
      rmSync(join(this.settings.data, home), { recursive: true, force: true });
      // Another request may have taken the address meanwhile.
      await this.checkFree(address);
      throw error;
    }
  }

  /** The tree that a removed account left is named as it was before, so that it moves with the data directory. */
  #placeOf({ home, profile }: Pick<Mount, 'profile' | 'home'>) {
    const within = { home: relative(this.settings.data, home), profile: relative(this.settings.data, profile) };
    return /^mail\/[^/]+$/.test(within.home) && within.profile.startsWith(`${within.home}/`)
      ? within
      : { home, profile };
  }

  async exist(): Promise<boolean> {
    return (await this.database.account.count()) > 0;
  }

  async #holders(addresses: readonly string[]): Promise<Account[]> {
    const wanted = new Set(addresses.map(normalAddress));
    const where = { OR: [{ address: { in: [...wanted] } }, { extraAddresses: { not: '' } }] };
    const candidates = await this.database.account.findMany({ where });
    return candidates.filter((account) => addressesOf(account).some((address) => wanted.has(address)));
  }

  /** The accounts that have one of these as their main or an extra address, without those that are disabled. */
  async withAddresses(addresses: readonly string[]): Promise<Account[]> {
    return (await this.#holders(addresses)).filter(({ isDisabled }) => !isDisabled);
  }

  /** A disabled account keeps its addresses. */
  async holderOf(address: string): Promise<Account | undefined> {
    return (await this.#holders([address]))[0];
  }

  async checkFree(address: string): Promise<void> {
    const holder = await this.holderOf(address);
    if (!holder) return;
    const reason =
      holder.address === address
        ? `there is already an account for ${address}`
        : `the address ${address} already belongs to ${holder.address}`;
    throw new MailhouseError('refused', reason);
  }

  update({ id }: Pick<Account, 'id'>, data: Partial<Omit<Account, 'id' | 'address'>>): Promise<Account> {
    return this.database.account.update({ where: { id }, data });
  }

  async setUndoSeconds(account: Account, undoSeconds: number): Promise<void> {
    await this.update(account, { undoSeconds });
  }

  /** Whether the tree was there before the account, as against one that `add` made. */
  isMounted({ id, home }: Account): boolean {
    return home !== join('mail', id);
  }

  /** Another account whose profile or mail lies in this one's home. */
  async mountedWithin(account: Account): Promise<Account | undefined> {
    const { home } = this.mountOf(account);
    const others = await this.database.account.findMany({ where: { id: { not: account.id } } });
    return others.find((other) => {
      const mount = this.mountOf(other);
      try {
        return isInside(mount.profile, home) || isInside(openConfinedTree(mount).root, home);
      } catch {
        // A tree that can't be opened must not keep every other account from being removed.
        return false;
      }
    });
  }

  mountOf(account: Account): Mount {
    const { id, address, profile, home } = account;
    return {
      id,
      address,
      extraAddresses: extraAddressesOf(account),
      profile: resolve(this.settings.data, profile),
      home: resolve(this.settings.data, home),
      index: join(this.settings.cache, 'index', `${id}.db`),
      scratch: join(this.settings.cache, 'spool'),
      isMounted: this.isMounted(account),
    };
  }
}
