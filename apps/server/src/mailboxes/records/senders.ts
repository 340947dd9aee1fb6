import { parseAddressList } from '@mailhouse/core/address/address-list';
import { type Identity, isOwnAddress } from '@mailhouse/core/address/identity';
import { MailhouseError } from '@mailhouse/core/errors';
import { decodeHeaderText } from '@mailhouse/core/mime/encoded-words';
import type { Account, Accounts } from '../../identity/accounts/accounts.ts';
import { extraAddressesOf } from '../../identity/addresses/addresses.ts';
import type { Database } from '../../platform/database/open-database.ts';
import type { Mailboxes } from '../mailboxes.ts';

/** An identity: whom a draft can be from. */
export interface Sender {
  name: string;
  address: string;
  signature: string;
}

const isSame = (one: string, other: string) => one.toLowerCase() === other.toLowerCase();

/** An account's identities, and the rule for whom it may send as. */
export class Senders {
  constructor(
    private readonly database: Database,
    private readonly accounts: Accounts,
    private readonly mailboxes: Mailboxes,
  ) {}

  #identity(account: Account): Promise<Identity> {
    return this.mailboxes.of(this.accounts.mountOf(account)).identity();
  }

  /** Gives a test for the addresses that are the account's, by the server or by its profile. */
  async #ownership(account: Account): Promise<(address: string) => boolean> {
    const identity = await this.#identity(account);
    return (address) => isSame(address, account.address) || isOwnAddress(identity, address);
  }

  /** The default first. Until some are stored, they are those that the profile names. Extra addresses are always among them. */
  async of(account: Account): Promise<[Sender, ...Sender[]]> {
    const select = { name: true, address: true, signature: true };
    const where = { accountId: account.id };
    const [first, ...others] = await this.database.identity.findMany({ where, select, orderBy: { position: 'asc' } });
    if (first) {
      const stored = [first, ...others];
      const extras = extraAddressesOf(account).filter((extra) => !stored.some(({ address }) => isSame(address, extra)));
      return [first, ...others, ...extras.map((address) => ({ ...first, address }))];
    }

    const { localMailbox, ownAddresses } = await this.#identity(account);
    const [main] = parseAddressList(localMailbox).mailboxes;
    const name = decodeHeaderText(main?.name ?? '');
    const address = main?.address.includes('@') ? main.address : account.address;
    const alternates = new Set([account.address, ...ownAddresses.map(({ mailbox, host }) => `${mailbox}@${host}`)]);
    const exact = [...alternates].filter((other) => !other.includes('*') && !isSame(other, address));
    return [{ name, address, signature: '' }, ...exact.map((other) => ({ name, address: other, signature: '' }))];
  }

  /** Through the server's relay, a member could otherwise write in a colleague's name. */
  async #mayUseAny(account: Account): Promise<boolean> {
    return account.isAdmin || (await this.database.relay.count({ where: { accountId: account.id } })) > 0;
  }

  async set(account: Account, senders: readonly Sender[]): Promise<void> {
    const owns = await this.#ownership(account);
    const foreign = senders.find(({ address }) => !owns(address));
    if (foreign && !(await this.#mayUseAny(account))) {
      const reason = `${foreign.address} is not an address of this account. To send as it, first set a relay of your own.`;
      throw new MailhouseError('refused', reason);
    }
    const accountId = account.id;
    await this.database.$transaction([
      this.database.identity.deleteMany({ where: { accountId } }),
      this.database.identity.createMany({
        data: senders.map((sender, position) => ({ ...sender, accountId, position })),
      }),
    ]);
  }

  async checkFrom(account: Account, address: string): Promise<void> {
    if ((await this.#ownership(account))(address)) return;
    const isIdentity = (await this.of(account)).some((sender) => isSame(sender.address, address));
    if (isIdentity && (await this.#mayUseAny(account))) return;
    throw new MailhouseError('refused', `From: ${address} is not one of this account's identities.`);
  }
}
