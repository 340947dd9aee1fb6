import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';

export const MIGRATION_TABLE = 'CREATE TABLE IF NOT EXISTS "Migration" ("name" TEXT NOT NULL PRIMARY KEY)';
/** A database's version is how many scripts it has had. */
export const VERSION_QUERY = 'SELECT count(*) AS version FROM "Migration"';

/** The scripts of `directory` that a database of this version has not had. Each records itself. */
export function pendingScripts(directory: string, version: number): string[] {
  const names = readdirSync(directory).sort();
  if (version > names.length) {
    const versions = `version ${version}, and this Mailhouse knows only up to ${names.length}`;
    throw new MailhouseError('refused', `the database is of ${versions}; run the newer release`);
  }
  return names
    .slice(version)
    .map((name) => `INSERT INTO "Migration" VALUES ('${name}');\n${readFileSync(join(directory, name), 'utf8')}`);
}

/** A migration would take the tables from under it, perhaps while it is sending. */
export const olderServerRuns = () =>
  new MailhouseError('refused', 'it has to be migrated, and an older server is using it; stop them all first');
