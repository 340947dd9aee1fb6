import { MailhouseError } from '@mailhouse/core/errors';
import type { Database } from '../../platform/database/open-database.ts';
import type { Account } from '../accounts/accounts.ts';
import { normalAddress } from '../addresses/addresses.ts';
import type { Announcer } from '../sessions/sessions.ts';

/** A member does all that the owner of a mailbox can. A reader changes nothing. */
export type Role = 'member' | 'reader';

export interface Membership {
  mailboxId: string;
  role: Role;
}

/** Who may use which mailbox. Being an admin gives no right to any. */
export class Memberships {
  constructor(
    private readonly database: Database,
    private readonly announcer: Announcer,
  ) {}

  /** In the mailbox that has this address, or without one in the account's own. */
  async named(account: Account, address: string | undefined): Promise<Membership | undefined> {
    if (address === undefined) return this.in(account, account.mailboxId);
    const where = { accountId: account.id, mailbox: { addresses: { some: { address: normalAddress(address) } } } };
    return membershipOf(await this.database.membership.findFirst({ where }));
  }

  async in(account: Account, mailboxId: string): Promise<Membership | undefined> {
    if (mailboxId === account.mailboxId) return { mailboxId, role: 'member' };
    const where = { accountId_mailboxId: { accountId: account.id, mailboxId } };
    return membershipOf(await this.database.membership.findUnique({ where }));
  }

  async mayChange(account: Account, mailboxId: string): Promise<boolean> {
    return (await this.in(account, mailboxId))?.role === 'member';
  }

  /** Gives a role in a shared mailbox, or with null takes it away, which ends the account's subscriptions there. */
  async set(account: Account, mailboxId: string, role: Role | null): Promise<void> {
    const { membership } = this.database;
    // Links that set its owner's password arrive there.
    const owner = await this.database.account.findUnique({ where: { mailboxId } });
    if (owner) throw new MailhouseError('refused', `the mailbox of ${owner.address} is that account's alone`);
    const key = { accountId: account.id, mailboxId };
    if (role === null) await membership.deleteMany({ where: key });
    else await membership.upsert({ where: { accountId_mailboxId: key }, create: { ...key, role }, update: { role } });
    this.announcer.announce(account.id);
  }
}

const membershipOf = (row: { mailboxId: string; role: string } | null): Membership | undefined =>
  row ? { mailboxId: row.mailboxId, role: row.role === 'member' ? 'member' : 'reader' } : undefined;
