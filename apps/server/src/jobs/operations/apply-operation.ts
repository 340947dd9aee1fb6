import type { Operation, Outcome } from '@mailhouse/core/sync/operation';
import type { Mailbox } from '@mailhouse/mailbox/mailbox';
import type { Account } from '../../identity/accounts/accounts.ts';
import type { Services } from '../services.ts';

interface Caller {
  services: Services;
  account: Account;
  mailbox: Mailbox;
}

/** Carries out an operation, with the share that the database has in some. */
export async function applyOperation({ services, account, mailbox }: Caller, operation: Operation): Promise<Outcome> {
  const { snoozes, once } = services;
  if (operation.type === 'unlink') {
    return mailbox.apply(operation, (await once.recall<Outcome>(account.id, operation.link))?.copies);
  }
  if (operation.type === 'refile' && operation.wakeAt) {
    const { messages, to, wakeAt } = operation;
    return snoozes.during(account, { messages, to, wakeAt }, () => mailbox.apply(operation));
  }
  const outcome = await mailbox.apply(operation);
  if (operation.type === 'rename-folder' && !outcome.problem) await snoozes.rename(account, operation);
  return outcome;
}
