import { Accounts } from '../identity/accounts/accounts.ts';
import { ImageSenders } from '../identity/preferences/image-senders.ts';
import { SavedSearches } from '../identity/preferences/saved-searches.ts';
import { accountServices } from '../identity/services.ts';
import { Mailboxes } from '../mailboxes/mailboxes.ts';
import { Quotas } from '../mailboxes/quotas/quotas.ts';
import { DraftOrigins } from '../mailboxes/records/draft-origins.ts';
import { Once } from '../mailboxes/records/once.ts';
import { Senders } from '../mailboxes/records/senders.ts';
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

/** The long-lived parts of a running server. */
export function createServices(settings: Settings, database: Database) {
  const secret = new Secret(settings.data);
  const peers = new Peers();
  const locks = new Locks(settings);
  const leases = new Leases(settings.leaseSeconds);
  const accounts = new Accounts(database, settings);
  const mailboxes = new Mailboxes(settings, peers);
  const quotas = new Quotas(accounts, mailboxes, settings);
  const sendingLimit = new SendingLimit(database, settings);
  const senders = new Senders(database, accounts, mailboxes);
  const relays = new Relays(database, secret, settings);
  const spool = new Spool(settings.cache);
  const news = new News(database, mailboxes);
  const redistributor = new Redistributor({ settings, database, leases, accounts, mailboxes, spool, news }, (account) =>
    transportOf(account, { relays, intake }),
  );
  const intake: Intake = new Intake({ accounts, mailboxes, quotas, news, redistributor });
  const sources = new Sources(database, secret, settings);
  const courier = new Courier({ settings, accounts, mailboxes, senders, relays, spool, intake });
  const dispatcher = new Dispatcher({ settings, database, courier, mailboxes, leases, peers });
  return {
    settings,
    database,
    secret,
    peers,
    locks,
    accounts,
    ...accountServices({ settings, database, secret, accounts, mailboxes, locks }),
    quotas,
    sendingLimit,
    mailboxes,
    once: new Once(database, locks),
    draftOrigins: new DraftOrigins(database),
    savedSearches: new SavedSearches(database),
    senders,
    relays,
    imageSenders: new ImageSenders(database),
    snoozes: new Snoozes({ database, leases, locks, accounts, mailboxes, news }),
    spool,
    news,
    redistributor,
    intake,
    sources,
    fetcher: new Fetcher({ settings, database, accounts, intake, news, sources }),
    pushes: new Pushes(database, secret, settings, news, peers),
    dispatcher,
    outbox: new Outbox(database, courier, dispatcher, sendingLimit, locks),
  };
}

export type Services = ReturnType<typeof createServices>;
