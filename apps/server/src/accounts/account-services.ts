import { AuditLog } from '../admin/audit-log.ts';
import type { Locks } from '../cluster/locks.ts';
import { Passkeys } from '../credentials/passkeys.ts';
import { SingleSignOn } from '../credentials/single-sign-on.ts';
import { Totp } from '../credentials/totp.ts';
import type { Database } from '../database/open-database.ts';
import { Links } from '../links/links.ts';
import { ServerMail } from '../links/server-mail.ts';
import type { Mailboxes } from '../mailbox/mailboxes.ts';
import { PublicAddress } from '../public-address.ts';
import type { Secret } from '../secret.ts';
import type { Settings } from '../settings.ts';
import type { Accounts } from './accounts.ts';
import { Sessions } from './sessions.ts';
import { Setup } from './setup.ts';
import { SignInLimit } from './sign-in-limit.ts';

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
