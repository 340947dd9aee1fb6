import { closeSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { tolerate } from '@mailhouse/store/system-error';
import { lockSeat } from '../cluster/seat.ts';
import { PrismaClient } from './generated/client.ts';
import { MIGRATION_TABLE, olderServerRuns, pendingScripts, VERSION_QUERY } from './migrate.ts';
import { SqliteAdapter } from './sqlite-adapter.ts';

/** How long to wait for another process that may be migrating, and holds the same lock as a server. */
const LOOKS = 50;
const PAUSE_MS = 100;

export async function openSqlite(path: string, migrations: string): Promise<PrismaClient> {
  // SQLite would make the file readable by all, and its journals take the file's mode.
  // One that exists is not opened: closing it would drop the locks of any connection that this process still has.
  tolerate(['EEXIST'], () => closeSync(openSync(path, 'wx', 0o600)));
  const adapter = new SqliteAdapter(path);
  await migrate(adapter, migrations, dirname(path));
  const database = new PrismaClient({ adapter });
  await database.$queryRaw`PRAGMA journal_mode = WAL`;
  await database.$executeRaw`PRAGMA foreign_keys = ON`;
  return database;
}

async function migrate(adapter: SqliteAdapter, directory: string, data: string): Promise<void> {
  const connection = await adapter.connect();
  const version = async () => {
    const { rows } = await connection.queryRaw({ sql: VERSION_QUERY, args: [], argTypes: [] });
    return Number(rows[0]?.[0]);
  };
  const pending = async () => pendingScripts(directory, await version());
  try {
    await connection.executeScript(MIGRATION_TABLE);
    for (let look = 0; (await pending()).length > 0; look++) {
      if (look === LOOKS) throw olderServerRuns();
      const seat = await lockSeat(data);
      if (!seat) {
        await setTimeout(PAUSE_MS);
        continue;
      }
      try {
        // Foreign keys can be switched off only outside a transaction, and rebuilding a table needs them off.
        const scripts = (await pending()).join(';\n');
        await connection.executeScript(`PRAGMA foreign_keys = OFF; BEGIN IMMEDIATE; ${scripts}; COMMIT`);
      } finally {
        seat.release();
      }
    }
  } finally {
    await connection.dispose();
  }
}
