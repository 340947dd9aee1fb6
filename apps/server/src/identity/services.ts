import type { Mailboxes } from '../mailboxes/mailboxes.ts';
import type { Locks } from '../platform/cluster/locks.ts';
import type { Database } from '../platform/database/open-database.ts';
import type { Secret } from '../platform/secrets/secret.ts';
import { PublicAddress } from '../platform/settings/public-address.ts';
import type { Settings } from '../platform/settings/settings.ts';
import type { Accounts } from './accounts/accounts.ts';
import { Setup } from './accounts/setup.ts';
import { AuditLog } from './audit/audit-log.ts';
import { Passkeys } from './credentials/passkeys.ts';
import { SingleSignOn } from './credentials/single-sign-on.ts';
import { Totp } from './credentials/totp.ts';
import { Links } from './invitations/links.ts';
import { ServerMail } from './invitations/server-mail.ts';
import { Sessions } from './sessions/sessions.ts';
import { SignInLimit } from './sessions/sign-in-limit.ts';

interface Surroundings {
  settings: Settings;
  database: Database;
  secret: Secret;
  accounts: Accounts;
  mailboxes: Mailboxes;
  locks: Locks;
}

/** The services by which people get into their accounts. */
export function accountServices(surroundings: Surroundings) {
  const { settings, database, secret, accounts, mailboxes, locks } = surroundings;
  const publicAddress = new PublicAddress(settings);
  const serverMail = new ServerMail(database, settings);
  const links = new Links(database, publicAddress, serverMail);
  const audit = new AuditLog(database);
  return {
    publicAddress,
    serverMail,
    links,
    audit,
    sessions: new Sessions(database, mailboxes),
    signInLimit: new SignInLimit(database, locks, settings.signInAttempts),
    setup: new Setup(database, accounts, settings, locks),
    totp: new Totp(database, secret),
    passkeys: new Passkeys(database, secret, publicAddress),
    singleSignOn: new SingleSignOn({ ...surroundings, publicAddress, links, audit }),
  };
}
