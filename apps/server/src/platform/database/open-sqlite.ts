import { closeSync, openSync } from 'node:fs';
import { PrismaClient } from './generated/client.ts';
import { MIGRATION_TABLE, pendingScripts, VERSION_QUERY } from './migrate.ts';
import { SqliteAdapter } from './sqlite-adapter.ts';

export async function openSqlite(path: string, migrations: string): Promise<PrismaClient> {
  // SQLite would make the file readable by all, and its journals take the file's mode.
  closeSync(openSync(path, 'a', 0o600));
  const adapter = new SqliteAdapter(path);
  await migrate(adapter, migrations);
  const database = new PrismaClient({ adapter });
  await database.$queryRaw`PRAGMA journal_mode = WAL`;
  await database.$executeRaw`PRAGMA foreign_keys = ON`;
  return database;
}

async function migrate(adapter: SqliteAdapter, directory: string): Promise<void> {
  const connection = await adapter.connect();
  const version = async () => {
    const { rows } = await connection.queryRaw({ sql: VERSION_QUERY, args: [], argTypes: [] });
    return Number(rows[0]?.[0]);
  };
  try {
    await connection.executeScript(MIGRATION_TABLE);
    const found = await version();
    for (const [index, script] of pendingScripts(directory, found).entries()) {
      // Foreign keys can be switched off only outside a transaction, and rebuilding a table needs them off.
      await connection
        .executeScript(`PRAGMA foreign_keys = OFF; BEGIN IMMEDIATE; ${script}; COMMIT`)
        .catch(async (error) => {
          // Another process may have got there first.
          if ((await version()) <= found + index) throw error;
        });
    }
  } finally {
    await connection.dispose();
  }
}
