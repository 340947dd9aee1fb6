import { statSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';

/** Another user, even root, would leave lock files and journals that the server can't write. */
export function checkDataOwner(data: string): void {
  const owner = statSync(data, { throwIfNoEntry: false })?.uid;
  if (owner === undefined || owner === process.geteuid?.()) return;
  const advice = `run this as the server's user, as with "sudo -u '#${owner}'"`;
  throw new MailhouseError('refused', `${data} belongs to user ${owner}; ${advice}`);
}
