import { accountServices } from './accounts/account-services.ts';
import { Accounts } from './accounts/accounts.ts';
import { Quotas } from './accounts/quotas.ts';
import { CommandThreads } from './command-line/command-threads.ts';
import type { Database } from './database/open-database.ts';
import { Intake } from './delivery/intake.ts';
import { News } from './delivery/news.ts';
import { Redistributor } from './delivery/redistributor.ts';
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
  const accounts = new Accounts(database, settings.data);
  const mailboxes = new Mailboxes(installed.mailboxWorker);
  const quotas = new Quotas(accounts, mailboxes, settings);
  const sendingLimit = new SendingLimit(database, settings);
  const senders = new Senders(database, accounts);
  const relays = new Relays(database, secret, settings);
  const spool = new Spool(settings.data);
  const news = new News(database, mailboxes);
  const redistributor = new Redistributor({ settings, database, accounts, mailboxes, news }, (account) =>
    transportOf(account, { relays, intake }),
  );
  const intake: Intake = new Intake({ accounts, mailboxes, quotas, spool, news, redistributor });
  const sources = new Sources(database, secret, settings);
  const courier = new Courier({ settings, accounts, mailboxes, senders, relays, spool, intake });
  const dispatcher = new Dispatcher(database, courier, mailboxes, settings.retrySeconds);
  return {
    settings,
    database,
    secret,
    accounts,
    ...accountServices({ settings, database, secret, accounts, mailboxes }),
    quotas,
    sendingLimit,
    mailboxes,
    commandThreads: new CommandThreads(installed.commandWorker, settings.commandSeconds),
    once: new Once(database),
    savedSearches: new SavedSearches(database),
    senders,
    relays,
    imageSenders: new ImageSenders(database),
    snoozes: new Snoozes({ database, accounts, mailboxes, news }),
    spool,
    news,
    redistributor,
    intake,
    sources,
    fetcher: new Fetcher({ settings, database, accounts, intake, news, sources }),
    pushes: new Pushes(database, secret, settings, news),
    dispatcher,
    outbox: new Outbox(database, courier, dispatcher, sendingLimit),
  };
}

export type Services = ReturnType<typeof createServices>;
