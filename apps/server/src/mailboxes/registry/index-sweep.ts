import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Database } from '../../platform/database/open-database.ts';
import type { Mailboxes } from '../mailboxes.ts';

/** An index holds the words of the mail, so it must not outlast a mailbox that was removed, or moved to an agent. */
export async function sweepIndexes(cache: string, database: Database, mailboxes: Mailboxes): Promise<void> {
  const directory = join(cache, 'index');
  const indexed = (existsSync(directory) ? readdirSync(directory) : []).flatMap(
    (name) => /.*(?=\.db$)/.exec(name) ?? [],
  );
  const known = new Set(
    (await database.mailbox.findMany({ where: { agentSocket: null }, select: { id: true } })).map(({ id }) => id),
  );
  for (const id of indexed.filter((each) => !known.has(each))) {
    await mailboxes.forget({ id, index: join(directory, `${id}.db`) });
  }
}
