import { MailhouseError } from '@mailhouse/core/errors';
import type { Database } from '../../platform/database/open-database.ts';
import type { Account } from '../accounts/accounts.ts';

const MOST_SAVED = 100;

export interface SavedSearch {
  name: string;
  query: string;
}

/** The searches that an account keeps beside its folders. */
export class SavedSearches {
  constructor(private readonly database: Database) {}

  of({ id: accountId }: Account): Promise<SavedSearch[]> {
    const select = { name: true, query: true };
    return this.database.savedSearch.findMany({ where: { accountId }, select, orderBy: { name: 'asc' } });
  }

  /** A name that is taken is refused, unless by the same search, so that nothing saved is lost unasked. */
  async add(account: Account, { name, query }: SavedSearch): Promise<void> {
    const saved = await this.of(account);
    const namesake = saved.find((other) => other.name === name);
    if (namesake?.query === query) return;
    if (namesake) throw new MailhouseError('invalid', `Another saved search is called “${name}”.`);
    if (saved.length >= MOST_SAVED) throw new MailhouseError('limit', `At most ${MOST_SAVED} searches can be saved.`);
    await this.database.savedSearch.create({ data: { accountId: account.id, name, query } });
  }

  async rewrite(account: Account, change: (query: string) => string): Promise<void> {
    for (const saved of await this.of(account)) {
      const query = change(saved.query);
      const where = { accountId: account.id, ...saved };
      if (query !== saved.query) await this.database.savedSearch.updateMany({ where, data: { query } });
    }
  }

  async remove({ id: accountId }: Account, name: string): Promise<void> {
    await this.database.savedSearch.deleteMany({ where: { accountId, name } });
  }
}
