import { MailhouseError } from '@mailhouse/core/errors';
import type { Database } from '../../platform/database/open-database.ts';
import { normalAddress } from './addresses.ts';

/** The addresses that mail is taken for. Each is given out once, whatever it leads to. */
export class HostedAddresses {
  constructor(private readonly database: Database) {}

  #find(address: string) {
    return this.database.address.findUnique({ where: { address: normalAddress(address) } });
  }

  async isTaken(address: string): Promise<boolean> {
    return (await this.#find(address)) !== null;
  }

  /** The id of the mailbox that has this as its main or an extra address. */
  async mailboxWith(address: string): Promise<string | undefined> {
    return (await this.#find(address))?.mailboxId ?? undefined;
  }

  /** A mailbox's, the main one first. */
  async of(mailboxId: string): Promise<string[]> {
    const rows = await this.database.address.findMany({ where: { mailboxId }, orderBy: { position: 'asc' } });
    return rows.map(({ address }) => address);
  }

  async checkFree(address: string): Promise<void> {
    const taken = await this.#find(address);
    if (!taken) return;
    const [main] = taken.mailboxId ? await this.of(taken.mailboxId) : [];
    if (main && main !== address)
      throw new MailhouseError('refused', `the address ${address} already belongs to ${main}`);
    const isAccount = (await this.database.account.count({ where: { address } })) > 0;
    const what = isAccount ? 'an account' : main ? 'a shared mailbox' : 'a group or forward';
    throw new MailhouseError('refused', `there is already ${what} for ${address}`);
  }

  /** Replaces all but the main address. If one of them is taken, nothing changes. */
  async setExtras(mailboxId: string, extras: readonly string[]): Promise<void> {
    const { address: table } = this.database;
    const [, ...before] = await this.of(mailboxId);
    const checkAdded = async () => {
      for (const extra of extras) if (!before.includes(extra)) await this.checkFree(extra);
    };
    await checkAdded();
    // One that stays keeps its row, and so whatever refers to it.
    const changes = extras.map((address, at) =>
      before.includes(address)
        ? table.updateMany({ where: { address, mailboxId }, data: { position: at + 1 } })
        : table.create({ data: { address, mailboxId, position: at + 1 } }),
    );
    const dropped = { mailboxId, position: { gt: 0 }, address: { notIn: [...extras] } };
    await this.database.$transaction([table.deleteMany({ where: dropped }), ...changes]).catch(async (error) => {
      // Another request may have taken one meanwhile.
      await checkAdded();
      throw error;
    });
  }
}
