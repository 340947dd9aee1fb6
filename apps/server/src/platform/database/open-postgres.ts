import pg from 'pg';
import type { PrismaClient } from './generated/client.ts';
import { PrismaClient as PostgresClient } from './generated/postgresql/client.ts';
import { MIGRATION_TABLE, olderServerRuns, pendingScripts, VERSION_QUERY } from './migrate.ts';
import { connectionTo, PostgresAdapter } from './postgres-adapter.ts';
import { runningFingerprints } from './postgres-channel.ts';

export async function openPostgres(url: string, migrations: string): Promise<PrismaClient> {
  await migrate(url, migrations);
  // Both clients come from one model. Their types differ only in options that the server does not use.
  return new PostgresClient({ adapter: new PostgresAdapter(url) }) as unknown as PrismaClient;
}

/** One transaction under a lock, so a server that starts at the same time waits, and then finds nothing to do. */
async function migrate(url: string, directory: string): Promise<void> {
  // The query that is under way gets the error too.
  const client = new pg.Client(connectionTo(url)).on('error', () => {});
  try {
    await client.connect();
    await client.query(`BEGIN; SELECT pg_advisory_xact_lock(hashtextextended('migration', 0)); ${MIGRATION_TABLE}`);
    const { rows } = await client.query<{ version: string }>(VERSION_QUERY);
    const scripts = pendingScripts(directory, Number(rows[0]?.version));
    if (scripts.length > 0 && (await runningFingerprints(client)).length > 0) throw olderServerRuns();
    for (const script of scripts) await client.query(script);
    await client.query('COMMIT');
  } finally {
    await client.end();
  }
}
