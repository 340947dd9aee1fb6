import type { Locks } from '../platform/cluster/locks.ts';
import type { Database } from '../platform/database/open-database.ts';
import type { Secret } from '../platform/secrets/secret.ts';
import { PublicAddress } from '../platform/settings/public-address.ts';
import type { Settings } from '../platform/settings/settings.ts';
import type { Accounts } from './accounts/accounts.ts';
import { type OwnTree, Setup } from './accounts/setup.ts';
import type { HostedAddresses } from './addresses/hosted-addresses.ts';
import { AuditLog } from './audit/audit-log.ts';
import { Passkeys } from './credentials/passkeys.ts';
import { SingleSignOn } from './credentials/single-sign-on.ts';
import { Totp } from './credentials/totp.ts';
import { Links } from './invitations/links.ts';
import { ServerMail } from './invitations/server-mail.ts';
import { Memberships } from './membership/memberships.ts';
import { type Announcer, Sessions } from './sessions/sessions.ts';
import { SignInLimit } from './sessions/sign-in-limit.ts';

interface Surroundings {
  settings: Settings;
  database: Database;
  secret: Secret;
  accounts: Accounts;
  addresses: HostedAddresses;
  announcer: Announcer;
  ownTree: OwnTree;
  locks: Locks;
}

/** The services by which people get into their accounts. */
export function accountServices(surroundings: Surroundings) {
  const { settings, database, secret, accounts, announcer, ownTree, locks } = surroundings;
  const publicAddress = new PublicAddress(settings);
  const serverMail = new ServerMail(database, settings);
  const links = new Links(database, publicAddress, serverMail);
  const audit = new AuditLog(database);
  return {
    publicAddress,
    serverMail,
    links,
    audit,
    sessions: new Sessions(database, announcer),
    memberships: new Memberships(database, announcer),
    signInLimit: new SignInLimit(database, locks, settings.signInAttempts),
    setup: new Setup(database, accounts, settings, locks, ownTree),
    totp: new Totp(database, secret),
    passkeys: new Passkeys(database, secret, publicAddress),
    singleSignOn: new SingleSignOn({ ...surroundings, publicAddress, links, audit }),
  };
}
