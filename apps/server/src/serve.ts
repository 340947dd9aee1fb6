import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { MailhouseError } from '@mailhouse/core/errors';
import { Accounts } from './accounts/accounts.ts';
import { Sessions } from './accounts/sessions.ts';
import { Setup } from './accounts/setup.ts';
import { SignInLimit } from './accounts/sign-in-limit.ts';
import { openDatabase } from './database/open-database.ts';
import { buildApp } from './http/app.ts';
import { installed } from './installed.ts';
import { Mailboxes } from './mailbox/mailboxes.ts';
import type { Services } from './services.ts';
import { publicOrigin, type Settings } from './settings.ts';
import { Once } from './sync/once.ts';

/** How long work in hand may delay a stop. Every change to mail survives being cut short. */
const GRACE_MS = 4000;

/** Serves until SIGTERM or SIGINT, then ends the process. */
export async function serve(settings: Settings): Promise<never> {
  const stopSignal = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
  const database = await openDatabase(settings.data, installed.migrations);
  const accounts = new Accounts(database, settings.data);
  const services: Services = {
    settings,
    accounts,
    sessions: new Sessions(database),
    signInLimit: new SignInLimit(database, settings.signInAttempts),
    setup: new Setup(accounts, settings),
    mailboxes: new Mailboxes(installed.mailboxWorker),
    once: new Once(database),
  };

  const app = await buildApp(services, installed.webApp);
  const { host, port } = settings;
  await app.listen({ host, port }).catch((cause: Error) => {
    const advice = 'MAILHOUSE_HOST and MAILHOUSE_PORT choose another address';
    throw new MailhouseError('system', `can't listen on ${host} port ${port}: ${cause.message}; ${advice}`, { cause });
  });
  const [bound] = app.addresses();
  const origin = publicOrigin(settings, typeof bound === 'object' ? bound.port : port);
  const link = await services.setup.link(origin);
  const invitation = link ? `\n\nOpen this one-time link to make the first account:\n\n  ${link}\n` : '';
  console.log(`Mailhouse is serving ${origin}${invitation}`);

  await stopSignal;
  const stop = async () => {
    await app.close();
    await services.once.settled();
    await services.mailboxes.stop();
    await database.$disconnect();
  };
  await Promise.race([stop(), setTimeout(GRACE_MS)]);
  process.exit(0);
}
