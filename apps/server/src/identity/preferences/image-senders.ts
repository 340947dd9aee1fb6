import type { Database } from '../../platform/database/open-database.ts';
import type { Account } from '../accounts/accounts.ts';

/** The senders whose messages load their remote images unasked. */
export class ImageSenders {
  constructor(private readonly database: Database) {}

  async of({ id: accountId }: Account): Promise<string[]> {
    const rows = await this.database.imageSender.findMany({ where: { accountId }, orderBy: { address: 'asc' } });
    return rows.map(({ address }) => address);
  }

  async set({ id: accountId }: Account, address: string, isTrusted: boolean): Promise<void> {
    const { imageSender } = this.database;
    const row = { accountId, address: address.toLowerCase() };
    if (isTrusted) await imageSender.upsert({ where: { accountId_address: row }, create: row, update: {} });
    else await imageSender.deleteMany({ where: row });
  }
}
