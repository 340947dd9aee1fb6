import { existsSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { lockSeat } from '../../platform/cluster/seat.ts';
import { readAllRows, writeAllRows } from '../../platform/database/all-rows.ts';
import { databaseName, openDatabase, sqlitePath } from '../../platform/database/open-database.ts';
import { checkDataOwner } from '../../platform/settings/data-directory.ts';
import { readSettings, type Settings } from '../../platform/settings/settings.ts';

const USAGE = `Usage: mailhouse db copy

Copies the SQLite database of the data directory into the empty PostgreSQL database
that MAILHOUSE_DATABASE_URL names. Stop the server first.`;

/** `mailhouse db`. Returns the exit status. */
export async function dbCommand(args: string[]): Promise<number> {
  const isCopy = args.join(' ') === 'copy';
  if (!isCopy && !args.includes('--help')) {
    console.error(USAGE);
    return 1;
  }
  console.log(isCopy ? await copyDatabase(readSettings(process.env)) : USAGE);
  return 0;
}

async function copyDatabase(settings: Settings): Promise<string> {
  const { data, databaseUrl } = settings;
  if (!databaseUrl) throw new MailhouseError('invalid', 'set MAILHOUSE_DATABASE_URL to the database to copy into');
  checkDataOwner(data);
  if (!existsSync(sqlitePath(data))) {
    throw new MailhouseError('missing', `there is no ${sqlitePath(data)} to copy; MAILHOUSE_DATA names its directory`);
  }
  const source = await openDatabase({ data });
  try {
    // Held until this process ends: what a server wrote after the copy would be left behind.
    if (!(await lockSeat(data))) throw new MailhouseError('refused', `a server is using ${data}; stop it first`);
    const target = await openDatabase(settings);
    const rows = await readAllRows(source, (batches) => writeAllRows(target, batches)).finally(() =>
      target.$disconnect(),
    );
    return `Copied ${rows} rows from ${sqlitePath(data)} to ${databaseName(settings)}`;
  } finally {
    await source.$disconnect();
  }
}
