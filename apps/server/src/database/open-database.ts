import { closeSync, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { PrismaClient } from './generated/client.ts';
import { migrate } from './migrate.ts';
import { SqliteAdapter } from './sqlite-adapter.ts';

export type Database = PrismaClient;

export async function openDatabase(dataDirectory: string, migrations: string): Promise<Database> {
  const path = join(dataDirectory, 'mailhouse.db');
  try {
    mkdirSync(dataDirectory, { recursive: true, mode: 0o700 });
    // SQLite would make the file readable by all, and its journals take the file's mode.
    closeSync(openSync(path, 'a', 0o600));
    const adapter = new SqliteAdapter(path);
    await migrate(adapter, migrations);
    const database = new PrismaClient({ adapter });
    await database.$queryRaw`PRAGMA journal_mode = WAL`;
    await database.$executeRaw`PRAGMA foreign_keys = ON`;
    return database;
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new MailhouseError('system', `can't open ${path}: ${reason}`, { cause });
  }
}
