import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import type { SqliteAdapter } from './sqlite-adapter.ts';

/** Applies the scripts of `directory` that the database has not had. Its version is how many it has had. */
export async function migrate(adapter: SqliteAdapter, directory: string): Promise<void> {
  const scripts = readdirSync(directory).sort();
  const connection = await adapter.connect();
  const version = async () => {
    const { rows } = await connection.queryRaw({ sql: 'SELECT count(*) FROM "Migration"', args: [], argTypes: [] });
    return Number(rows[0]?.[0]);
  };
  try {
    await connection.executeScript('CREATE TABLE IF NOT EXISTS "Migration" ("name" TEXT NOT NULL PRIMARY KEY)');
    const found = await version();
    if (found > scripts.length) {
      const versions = `version ${found}, and this Mailhouse knows only up to ${scripts.length}`;
      throw new MailhouseError('refused', `the database is of ${versions}; run the newer release`);
    }
    for (const [index, name] of [...scripts.entries()].slice(found)) {
      // Foreign keys can be switched off only outside a transaction, and rebuilding a table needs them off.
      const script = `PRAGMA foreign_keys = OFF; BEGIN IMMEDIATE; INSERT INTO "Migration" VALUES ('${name}');
        ${readFileSync(join(directory, name), 'utf8')}; COMMIT`;
      await connection.executeScript(script).catch(async (error) => {
        // Another process may have got there first.
        if ((await version()) <= index) throw error;
      });
    }
  } finally {
    await connection.dispose();
  }
}
