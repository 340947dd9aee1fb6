import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type Batch, readAllRows } from '../../platform/database/all-rows.ts';
import { type Database, type DatabasePlace, openDatabase, sqlitePath } from '../../platform/database/open-database.ts';
import { ROWS } from './backup-format.ts';

/** Writes every row, as it was at one moment, without holding up the server. */
export async function dumpRows(database: Database, { data, databaseUrl }: DatabasePlace, directory: string) {
  if (databaseUrl) return readAllRows(database, (batches) => write(batches, directory));
  // SQLite's writers would have to wait while the rows are read, but not while it copies itself.
  const scratch = mkdtempSync(join(data, '.backup-'));
  try {
    await database.$executeRaw`VACUUM INTO ${sqlitePath(scratch)}`;
    const copy = await openDatabase({ data: scratch });
    await readAllRows(copy, (batches) => write(batches, directory)).finally(() => copy.$disconnect());
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function write(batches: AsyncIterable<Batch>, directory: string): Promise<void> {
  async function* lines() {
    for await (const batch of batches) yield `${JSON.stringify(batch)}\n`;
  }
  return pipeline(lines, createWriteStream(join(directory, ROWS), { flags: 'wx', mode: 0o600, flush: true }));
}
