import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { installed } from '../settings/installed.ts';
import type { Prisma, PrismaClient } from './generated/client.ts';

export type Database = PrismaClient;

/** A write that does nothing until it is awaited or handed to `$transaction`. */
export type PendingWrite = Prisma.PrismaPromise<unknown>;

/** PostgreSQL if there is a URL, and otherwise SQLite in the data directory. */
export interface DatabasePlace {
  data: string;
  databaseUrl?: string;
}

export const sqlitePath = (data: string) => join(data, 'mailhouse.db');

/** For messages, so without the password. */
export function databaseName({ data, databaseUrl }: DatabasePlace): string {
  if (!databaseUrl) return sqlitePath(data);
  const { protocol, host, pathname } = new URL(databaseUrl);
  return `${protocol}//${host}${pathname}`;
}

/** Brings the database up to this release's version, and refuses one that is past it. */
export async function openDatabase(place: DatabasePlace, migrations = installed.migrations): Promise<Database> {
  const { data, databaseUrl } = place;
  try {
    mkdirSync(data, { recursive: true, mode: 0o700 });
    if (databaseUrl) {
      const { openPostgres } = await import('./open-postgres.ts');
      return await openPostgres(databaseUrl, join(migrations, 'postgresql'));
    }
    const { openSqlite } = await import('./open-sqlite.ts');
    return await openSqlite(sqlitePath(data), join(migrations, 'sqlite'));
  } catch (cause) {
    // A host with several addresses fails with one error for each, and no message of its own.
    const first: unknown = cause instanceof AggregateError ? cause.errors[0] : cause;
    const reason = first instanceof Error ? first.message : String(first);
    const name = databaseName(place) + (databaseUrl ? ' (MAILHOUSE_DATABASE_URL)' : '');
    throw new MailhouseError('system', `can't open ${name}: ${reason}`, { cause });
  }
}
