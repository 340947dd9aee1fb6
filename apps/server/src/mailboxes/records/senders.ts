import { parseAddressList } from '@mailhouse/core/address/address-list';
import { type Identity, isOwnAddress } from '@mailhouse/core/address/identity';
import { MailhouseError } from '@mailhouse/core/errors';
import { decodeHeaderText } from '@mailhouse/core/mime/encoded-words';
import type { Mount } from '@mailhouse/mailbox/values';
import type { Account } from '../../identity/accounts/accounts.ts';
import type { Database } from '../../platform/database/open-database.ts';
import type { Mailboxes } from '../mailboxes.ts';

/** An identity: whom a draft can be from. */
export interface Sender {
  name: string;
  address: string;
  signature: string;
}

/** Someone who writes from a mailbox that they are a member of. */
export interface Writer {
  account: Account;
  mount: Mount;
}

const isSame = (one: string, other: string) => one.toLowerCase() === other.toLowerCase();

/** A mailbox's identities, and the rule for whom its members may send as. */
export class Senders {
  constructor(
    private readonly database: Database,
    private readonly mailboxes: Mailboxes,
  ) {}

  #identity(mount: Mount): Promise<Identity> {
    return this.mailboxes.of(mount).identity();
  }

  /** Gives a test for the addresses that are the mailbox's, by the server or by its profile. */
  async #ownership(mount: Mount): Promise<(address: string) => boolean> {
    const identity = await this.#identity(mount);
    return (address) => isSame(address, mount.address) || isOwnAddress(identity, address);
  }

  /** The default first. Until some are stored, they are those that the profile names. Extra addresses are always among them. */
  async of(mount: Mount): Promise<[Sender, ...Sender[]]> {
    const select = { name: true, address: true, signature: true };
    const where = { mailboxId: mount.id };
    const [first, ...others] = await this.database.identity.findMany({ where, select, orderBy: { position: 'asc' } });
    if (first) {
      const stored = [first, ...others];
      const extras = mount.extraAddresses.filter((extra) => !stored.some(({ address }) => isSame(address, extra)));
      return [first, ...others, ...extras.map((address) => ({ ...first, address }))];
    }

    const { localMailbox, ownAddresses } = await this.#identity(mount);
    const [main] = parseAddressList(localMailbox).mailboxes;
    const name = decodeHeaderText(main?.name ?? '');
    const address = main?.address.includes('@') ? main.address : mount.address;
    const alternates = new Set([mount.address, ...ownAddresses.map(({ mailbox, host }) => `${mailbox}@${host}`)]);
    const exact = [...alternates].filter((other) => !other.includes('*') && !isSame(other, address));
    return [{ name, address, signature: '' }, ...exact.map((other) => ({ name, address: other, signature: '' }))];
  }

  /** Through the server's relay, a member could otherwise write in a colleague's name. */
  async #mayUseAny(account: Account): Promise<boolean> {
    return account.isAdmin || (await this.database.relay.count({ where: { accountId: account.id } })) > 0;
  }

  async set({ account, mount }: Writer, senders: readonly Sender[]): Promise<void> {
    const owns = await this.#ownership(mount);
    const foreign = senders.find(({ address }) => !owns(address));
    if (foreign && !(await this.#mayUseAny(account))) {
      const reason = `${foreign.address} is not an address of this account. To send as it, first set a relay of your own.`;
      throw new MailhouseError('refused', reason);
    }
    await this.#store(mount, senders);
  }

  /** Puts a person's name on each identity. */
  async setName(mount: Mount, name: string): Promise<void> {
    await this.#store(
      mount,
      (await this.of(mount)).map((sender) => ({ ...sender, name })),
    );
  }

  async #store({ id: mailboxId }: Mount, senders: readonly Sender[]): Promise<void> {
    await this.database.$transaction([
      this.database.identity.deleteMany({ where: { mailboxId } }),
      this.database.identity.createMany({
        data: senders.map((sender, position) => ({ ...sender, mailboxId, position })),
      }),
    ]);
  }

  async checkFrom({ account, mount }: Writer, address: string): Promise<void> {
    if ((await this.#ownership(mount))(address)) return;
    const isIdentity = (await this.of(mount)).some((sender) => isSame(sender.address, address));
    if (isIdentity && (await this.#mayUseAny(account))) return;
    throw new MailhouseError('refused', `From: ${address} is not one of this account's identities.`);
  }
}
