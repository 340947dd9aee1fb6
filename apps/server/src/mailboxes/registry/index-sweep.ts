import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Database } from '../../platform/database/open-database.ts';
import type { Mailboxes } from '../mailboxes.ts';

/** An index holds the words of the mail, so it must not outlast an account that was removed elsewhere. */
export async function sweepIndexes(cache: string, database: Database, mailboxes: Mailboxes): Promise<void> {
  const directory = join(cache, 'index');
  const indexed = (existsSync(directory) ? readdirSync(directory) : []).flatMap(
    (name) => /.*(?=\.db$)/.exec(name) ?? [],
  );
  const accounts = new Set((await database.account.findMany({ select: { id: true } })).map(({ id }) => id));
  for (const accountId of indexed.filter((id) => !accounts.has(id))) {
    await mailboxes.forget({ id: accountId, index: join(directory, `${accountId}.db`) });
  }
}
