import { Accounts } from '../identity/accounts/accounts.ts';
import { HostedAddresses } from '../identity/addresses/hosted-addresses.ts';
import { ImageSenders } from '../identity/preferences/image-senders.ts';
import { SavedSearches } from '../identity/preferences/saved-searches.ts';
import { accountServices } from '../identity/services.ts';
import { Mailboxes } from '../mailboxes/mailboxes.ts';
import { DraftOrigins } from '../mailboxes/records/draft-origins.ts';
import { FolderRoles } from '../mailboxes/records/folder-roles.ts';
import { Once } from '../mailboxes/records/once.ts';
import { Renames } from '../mailboxes/records/renames.ts';
import { Senders } from '../mailboxes/records/senders.ts';
import { Mounts } from '../mailboxes/registry/mounts.ts';
import { Registry } from '../mailboxes/registry/registry.ts';
import { existingTree } from '../mailboxes/trees/existing-tree.ts';
import { Leases } from '../platform/cluster/leases.ts';
import { Locks } from '../platform/cluster/locks.ts';
import { Peers } from '../platform/cluster/peers.ts';
import type { Database } from '../platform/database/open-database.ts';
import { Spool } from '../platform/files/spool.ts';
import { Secret } from '../platform/secrets/secret.ts';
import type { Settings } from '../platform/settings/settings.ts';
import { Fetcher } from './fetching/fetcher.ts';
import { Sources } from './fetching/sources.ts';
import { Intake } from './intake/intake.ts';
import { News } from './intake/news.ts';
import { Redistributor } from './intake/redistributor.ts';
import { Courier } from './outbox/courier.ts';
import { Dispatcher } from './outbox/dispatcher.ts';
import { Outbox } from './outbox/outbox.ts';
import { Relays } from './outbox/relays.ts';
import { SendingLimit } from './outbox/sending-limit.ts';
import { transportOf } from './outbox/transport.ts';
import { Pushes } from './push/pushes.ts';
import { Snoozes } from './snooze/snoozes.ts';
import { TrashEmptier } from './trash/trash-emptier.ts';

/** The long-lived parts of a running server. */
export function createServices(settings: Settings, database: Database) {
  const secret = new Secret(settings.data);
  const peers = new Peers();
  const locks = new Locks(settings);
  const leases = new Leases(settings.leaseSeconds);
  const mailboxes = new Mailboxes(settings, peers);
  const addresses = new HostedAddresses(database);
  const mounts = new Mounts(database, settings);
  const registry = new Registry({ settings, database, addresses, mounts, mailboxes });
  const accounts = new Accounts(database, addresses, registry);
  const ownTree = () => existingTree(settings.ownProfile, [settings.home]);
  const identity = accountServices({
    settings,
    database,
    secret,
    accounts,
    addresses,
    announcer: mailboxes,
    ownTree,
    locks,
  });
  const { memberships } = identity;
  const sendingLimit = new SendingLimit(database, settings);
  const senders = new Senders(database, mailboxes);
  const relays = new Relays(database, secret, settings);
  const spool = new Spool(settings.cache);
  const news = new News(database, mailboxes);
  const redistributor = new Redistributor(
    { settings, database, leases, mounts, mailboxes, spool, news },
    async ({ id }) => transportOf(await accounts.ownerOf(id), { relays, intake }),
  );
  const intake: Intake = new Intake({ mounts, mailboxes, news, redistributor });
  const sources = new Sources(database, accounts, secret, settings);
  const folderRoles = new FolderRoles({ database, locks, mounts, mailboxes });
  const renames = new Renames(database, locks);
  const courier = new Courier({ settings, mailboxes, senders, renames, folderRoles, relays, spool, intake });
  const dispatcher = new Dispatcher({ settings, database, courier, mounts, memberships, mailboxes, leases, peers });
  return {
    settings,
    database,
    secret,
    peers,
    locks,
    accounts,
    addresses,
    ...identity,
    mounts,
    registry,
    sendingLimit,
    mailboxes,
    once: new Once(database, locks),
    draftOrigins: new DraftOrigins(database),
    savedSearches: new SavedSearches(database),
    senders,
    relays,
    imageSenders: new ImageSenders(database),
    snoozes: new Snoozes({ database, leases, locks, mounts, mailboxes, news }),
    folderRoles,
    renames,
    trashEmptier: new TrashEmptier({ database, mounts, mailboxes, news }),
    spool,
    news,
    redistributor,
    intake,
    sources,
    fetcher: new Fetcher({ settings, database, mounts, intake, news, sources }),
    pushes: new Pushes(database, secret, settings, news, peers),
    dispatcher,
    outbox: new Outbox(database, courier, dispatcher, sendingLimit, memberships, locks),
  };
}

export type Services = ReturnType<typeof createServices>;
