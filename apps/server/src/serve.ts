import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { MailhouseError } from '@mailhouse/core/errors';
import { buildApp } from './gateways/http/app.ts';
import { serveLmtp } from './gateways/lmtp/lmtp.ts';
import { joinCluster } from './jobs/join-cluster.ts';
import { createServices } from './jobs/services.ts';
import { sweepIndexes } from './mailboxes/registry/index-sweep.ts';
import { Rounds } from './platform/cluster/rounds.ts';
import { takeSeat } from './platform/cluster/seat.ts';
import { openDatabase } from './platform/database/open-database.ts';
import { log, logFault, setLogLevel } from './platform/log/log.ts';
import { installed } from './platform/settings/installed.ts';
import type { Settings } from './platform/settings/settings.ts';

/** How long work in hand may delay a stop. Every change to mail survives being cut short. */
const GRACE_MS = 4000;
const DAY_MS = 24 * 3600 * 1000;

/** Serves until SIGTERM or SIGINT, then ends the process. */
export async function serve(settings: Settings): Promise<never> {
  const stopSignal = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
  setLogLevel(settings.logLevel);
  for (const variable of settings.unknownVariables) log('unknown-setting', { variable });
  const database = await openDatabase(settings);
  const services = createServices({ ...settings, cache: await takeSeat(settings) }, database);
  services.spool.clear();
  await joinCluster(services);

  const app = await buildApp(services, installed.webApp);
  const { host, port } = settings;
  await app.listen({ host, port }).catch((cause: Error) => {
    const advice = 'MAILHOUSE_HOST and MAILHOUSE_PORT choose another address';
    throw new MailhouseError('system', `can't listen on ${host} port ${port}: ${cause.message}; ${advice}`, { cause });
  });
  const [bound] = app.addresses();
  if (typeof bound === 'object') services.publicAddress.port = bound.port;
  const lmtp = await serveLmtp(services);
  await services.dispatcher.start();
  services.mailboxes.start();
  services.redistributor.start();
  services.fetcher.start();
  services.snoozes.start();
  services.trashEmptier.start();
  const tidy = () =>
    Promise.all([services.once.forgetOld(), services.audit.forgetOld(), services.draftOrigins.forgetOld()]).catch(
      logFault,
    );
  setInterval(tidy, DAY_MS);
  void tidy();
  const sweeps = new Rounds(
    () => sweepIndexes(services.settings.cache, database, services.mailboxes),
    settings.leaseSeconds,
  );
  sweeps.start();

  const { origin } = services.publicAddress;
  const link = await services.setup.link(origin);
  const invitation = link ? `\n\nOpen this one-time link to make the first account:\n\n  ${link}\n` : '';
  process.stdout.write(`Mailhouse is serving ${origin}${lmtp ? `, and LMTP on port ${lmtp.port}` : ''}${invitation}\n`);
  log('started', { origin });
  // Node's own report would print the error's message and fields.
  process.on('uncaughtException', (error) => {
    logFault(error);
    process.exit(1);
  });

  await stopSignal;
  log('stopping', {});
  const stop = async () => {
    await Promise.all([app.close(), services.dispatcher.stop(), services.trashEmptier.stop(), sweeps.stop()]);
    await Promise.all([lmtp?.stop(), services.fetcher.stop(), services.redistributor.stop(), services.snoozes.stop()]);
    await services.once.settled();
    await services.mailboxes.stop();
    await services.peers.leave();
    await database.$disconnect();
  };
  await Promise.race([stop(), setTimeout(GRACE_MS)]);
  process.exit(0);
}
