import { accountServices } from './accounts/account-services.ts';
import { Accounts } from './accounts/accounts.ts';
import { Quotas } from './accounts/quotas.ts';
import { Leases } from './cluster/leases.ts';
import { Locks } from './cluster/locks.ts';
import { Peers } from './cluster/peers.ts';
import { CommandThreads } from './command-line/command-threads.ts';
import type { Database } from './database/open-database.ts';
import { Intake } from './delivery/intake.ts';
import { News } from './delivery/news.ts';
import { Redistributor } from './delivery/redistributor.ts';
import { DraftOrigins } from './drafts/draft-origins.ts';
import { Fetcher } from './fetching/fetcher.ts';
import { Sources } from './fetching/sources.ts';
import { installed } from './installed.ts';
import { Mailboxes } from './mailbox/mailboxes.ts';
import { Courier } from './outbox/courier.ts';
import { Dispatcher } from './outbox/dispatcher.ts';
import { Outbox } from './outbox/outbox.ts';
import { SendingLimit } from './outbox/sending-limit.ts';
import { transportOf } from './outbox/transport.ts';
import { ImageSenders } from './preferences/image-senders.ts';
import { Relays } from './preferences/relays.ts';
import { Senders } from './preferences/senders.ts';
import { Pushes } from './push/pushes.ts';
import { SavedSearches } from './search/saved-searches.ts';
import { Secret } from './secret.ts';
import type { Settings } from './settings.ts';
import { Snoozes } from './snooze/snoozes.ts';
import { Spool } from './spool.ts';
import { Once } from './sync/once.ts';

/** The long-lived parts of a running server. */
export function createServices(settings: Settings, database: Database) {
  const secret = new Secret(settings.data);
  const peers = new Peers();
  const locks = new Locks(settings);
  const leases = new Leases(settings.leaseSeconds);
  const accounts = new Accounts(database, settings);
  const mailboxes = new Mailboxes(installed.mailboxWorker, peers);
  const quotas = new Quotas(accounts, mailboxes, settings);
  const sendingLimit = new SendingLimit(database, settings);
  const senders = new Senders(database, accounts);
  const relays = new Relays(database, secret, settings);
  const spool = new Spool(settings.cache);
  const news = new News(database, mailboxes);
  const redistributor = new Redistributor({ settings, database, leases, accounts, mailboxes, news }, (account) =>
    transportOf(account, { relays, intake }),
  );
  const intake: Intake = new Intake({ accounts, mailboxes, quotas, spool, news, redistributor });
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
    commandThreads: new CommandThreads(installed.commandWorker, settings.commandSeconds),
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
