import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { type FileLock, lockIfFree } from '@mailhouse/store/locking/lock';
import type { Settings } from '../settings/settings.ts';

/** The lock that a running server has on the directory of its indexes and spool. Undefined while one has it. */
export function lockSeat(directory: string): Promise<FileLock | undefined> {
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  return lockIfFree(join(directory, 'server.lock'), 'fcntl', 0o600);
}

/** Gives a directory for indexes and the spool that is this process's alone until it ends. */
export async function takeSeat({ data, cache, databaseUrl }: Settings): Promise<string> {
  // SQLite has no way to tell one server what another did.
  if (!databaseUrl && cache !== data && !(await lockSeat(data))) throw alreadyServed(data);
  for (let number = 1; ; number++) {
    const directory = number === 1 ? cache : join(cache, `server-${number}`);
    if (await lockSeat(directory)) return directory;
    if (!databaseUrl) throw alreadyServed(directory);
  }
}

function alreadyServed(directory: string): MailhouseError {
  const advice = 'several can share one only with PostgreSQL (MAILHOUSE_DATABASE_URL)';
  return new MailhouseError('refused', `another server is using the directory ${directory}; ${advice}`);
}
