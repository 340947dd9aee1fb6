import { statSync } from 'node:fs';
import { join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { tolerate } from '@mailhouse/store/system-error';
import { type DatabasePlace, sqlitePath } from '../database/open-database.ts';
import { KEY_FILE } from '../secrets/secret.ts';

export const USE_SERVER_VARIABLES = 'set MAILHOUSE_DATA and MAILHOUSE_DATABASE_URL as they are for the server';

const ownerOf = (path: string) => tolerate(['ENOENT', 'EACCES'], () => statSync(path).uid);

/** Another user, even root, would leave trees, lock files and journals that the server can't write. */
export function checkDataOwner(data: string): void {
  // A volume may be root's, or anyone's, and open to the server's group. Then the key tells the server's user.
  const keyOwner = ownerOf(join(data, KEY_FILE));
  const owner = ownerOf(data) || keyOwner;
  const self = process.geteuid?.();
  if (owner === undefined || owner === self || (self && self === keyOwner)) return;
  const advice = `run this as the server's user, as with "sudo -u '#${owner}'"`;
  throw new MailhouseError('refused', `${data} belongs to user ${owner}; ${advice}`);
}

/** Without the server's variables, a command would start a second, empty installation and work on that. */
export function checkDataExists({ data, databaseUrl }: DatabasePlace): void {
  const expected = databaseUrl ? data : sqlitePath(data);
  if (tolerate(['ENOENT'], () => statSync(expected))) return;
  throw new MailhouseError('missing', `there is no ${expected}; ${USE_SERVER_VARIABLES}, or start it once`);
}
