import { setTimeout } from 'node:timers/promises';
import { MailhouseError } from '@mailhouse/core/errors';

/** The database is away. Whether the statement that met this took effect is not known. */
export class DatabaseUnreachable extends MailhouseError {
  constructor(cause: unknown) {
    super('system', "The server can't reach its database. Nothing is lost; try again in a moment.", { cause });
  }
}

const RETRY_MS = 500;

/** Waits for the database, to record something that has been done and can't be undone. `write` may take effect twice. */
export async function persistently<T>(write: () => Promise<T>): Promise<T> {
  for (; ; await setTimeout(RETRY_MS)) {
    try {
      return await write();
    } catch (error) {
      if (!(error instanceof DatabaseUnreachable)) throw error;
    }
  }
}
