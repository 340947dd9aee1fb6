import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { IndexFile } from '@mailhouse/mailbox/index/index-file';
import type { Services } from '../../jobs/services.ts';

/** An index holds the words of the mail, so it must not outlast an account that was removed elsewhere. */
export async function sweepIndexes({ settings, database, mailboxes }: Services): Promise<void> {
  const directory = join(settings.cache, 'index');
  const indexed = (existsSync(directory) ? readdirSync(directory) : []).flatMap(
    (name) => /.*(?=\.db$)/.exec(name) ?? [],
  );
  const accounts = new Set((await database.account.findMany({ select: { id: true } })).map(({ id }) => id));
  for (const accountId of indexed.filter((id) => !accounts.has(id))) {
    await mailboxes.close(accountId);
    IndexFile.discard(join(directory, `${accountId}.db`));
  }
}
