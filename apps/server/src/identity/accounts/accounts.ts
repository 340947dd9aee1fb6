import { randomUUID } from 'node:crypto';
import type { Mount } from '@mailhouse/mailbox/values';
import type { Account } from '../../platform/database/generated/client.ts';
import type { Database, PendingWrite } from '../../platform/database/open-database.ts';
import { checkedAddress } from '../addresses/addresses.ts';
import type { HostedAddresses } from '../addresses/hosted-addresses.ts';
import { hashPassword } from '../credentials/passwords.ts';

export type { Account };

export interface NewMailbox {
  id?: string;
  address: string;
  /** A tree that exists, an agent that serves one, or what to put in a new one. */
  tree: Pick<Mount, 'profile' | 'home'> | { socket: string; uid: number } | 'empty' | 'sample';
}

export interface NewAccount extends Omit<NewMailbox, 'id'> {
  /** None for someone who comes by single sign-on. */
  password: string | null;
  isAdmin: boolean;
  recoveryAddress?: string;
  /** Unless it is chosen, the MH view is for those who bring a tree. */
  isMhView?: boolean | undefined;
}

interface MailboxMaker {
  /** Makes the mailbox and the writes of `alongWith`, or none of them. */
  add(mailbox: NewMailbox, alongWith: PendingWrite[]): Promise<unknown>;
}

export class Accounts {
  constructor(
    private readonly database: Database,
    private readonly addresses: HostedAddresses,
    private readonly mailboxMaker: MailboxMaker,
  ) {}

  /** With a mailbox of its own, under the same id. */
  async add(wanted: NewAccount): Promise<Account> {
    const { address: typed, password, isAdmin, recoveryAddress, tree, isMhView = typeof tree !== 'string' } = wanted;
    const { account, membership } = this.database;
    const address = checkedAddress(typed);
    const passwordHash = password === null ? null : await hashPassword(password);
    const id = randomUUID();
    await this.mailboxMaker.add({ id, address, tree }, [
      account.create({ data: { id, mailboxId: id, address, passwordHash, isAdmin, recoveryAddress, isMhView } }),
      membership.create({ data: { accountId: id, mailboxId: id, role: 'member' } }),
    ]);
    return account.findUniqueOrThrow({ where: { id } });
  }

  async exist(): Promise<boolean> {
    return (await this.database.account.count()) > 0;
  }

  /** As it is now: a subscription outlives the account that it was admitted with. */
  async isMhView({ id }: Account): Promise<boolean | undefined> {
    return (await this.database.account.findUnique({ where: { id }, select: { isMhView: true } }))?.isMhView;
  }

  /** A shared mailbox has none. */
  async ownerOf(mailboxId: string): Promise<Account | undefined> {
    return (await this.database.account.findUnique({ where: { mailboxId } })) ?? undefined;
  }

  /** The account whose own mailbox has this as its main or an extra address. A disabled account keeps its addresses. */
  async holderOf(address: string): Promise<Account | undefined> {
    // The second query is made in any case, so that the time taken does not tell who has an account.
    return this.ownerOf((await this.addresses.mailboxWith(address)) ?? '');
  }

  async enabledHolderOf(address: string): Promise<Account | undefined> {
    const account = await this.holderOf(address);
    return account?.isDisabled ? undefined : account;
  }

  update({ id }: Account, data: Partial<Omit<Account, 'id' | 'address' | 'mailboxId'>>): Promise<Account> {
    return this.database.account.update({ where: { id }, data });
  }

  async setUndoSeconds(account: Account, undoSeconds: number): Promise<void> {
    await this.update(account, { undoSeconds });
  }
}
