import type { Operation, Outcome } from '@mailhouse/core/sync/operation';
import type { Mailbox } from '@mailhouse/mailbox/mailbox';
import type { Mount } from '@mailhouse/mailbox/values';
import type { Services } from '../services.ts';
import { renameFolder } from './rename-folder.ts';

interface Caller {
  services: Services;
  mount: Mount;
  mailbox: Mailbox;
}

/** Carries out an operation, with the share that the database has in some. */
export async function applyOperation({ services, mount, mailbox }: Caller, operation: Operation): Promise<Outcome> {
  const { snoozes, once } = services;
  if (operation.type === 'unlink') {
    return mailbox.apply(operation, (await once.recall<Outcome>(mount.id, operation.link))?.copies);
  }
  if (operation.type === 'rename-folder') return renameFolder(services, mount, operation);
  if (operation.type === 'refile' && operation.wakeAt) {
    const { messages, to, wakeAt } = operation;
    return snoozes.during(mount, { messages, to, wakeAt }, () => mailbox.apply(operation));
  }
  if (operation.type === 'remove')
    await services.news.forget(
      mount,
      operation.messages.map(({ key }) => key),
    );
  const outcome = await mailbox.apply(operation);
  if (operation.type === 'refile' && !operation.link) {
    const snooze = operation.undoes && (await once.recall<Outcome>(mount.id, operation.undoes));
    if (snooze) await snoozes.undo(mount, operation.messages, snooze.formerWakes);
    else await snoozes.forgetStale(mount, operation);
  }
  return outcome;
}
