import { MailhouseError } from '@mailhouse/core/errors';

/** The database is away. Whether the statement that met this took effect is not known. */
export class DatabaseUnreachable extends MailhouseError {
  constructor(cause: unknown) {
    super('system', "The server can't reach its database. Nothing is lost; try again in a moment.", { cause });
  }
}
