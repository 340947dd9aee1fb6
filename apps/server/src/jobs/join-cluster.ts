import type { Services } from './services.ts';

/** Has a server's parts follow what the others do. */
export async function joinCluster({ settings, secret, peers, mailboxes, dispatcher, pushes }: Services): Promise<void> {
  if (!settings.databaseUrl) return;
  const { changes } = mailboxes;
  peers.heard
    .on('account', (id) => changes.emit(id))
    .on('files', (mailboxId, news) => mailboxes.hear(mailboxId, news))
    .on('outbox', () => dispatcher.wake())
    .on('informed', (mailboxId, tokenHash) => pushes.spare(mailboxId, tokenHash))
    .on('missed', () => {
      for (const id of changes.eventNames()) changes.emit(id);
      mailboxes.recheck();
      dispatcher.resume();
    });
  // Three bytes, as PostgreSQL takes a signed number and shows an unsigned one.
  await peers.join(settings.databaseUrl, Buffer.from(secret.sign('fingerprint'), 'base64url').readUIntBE(0, 3));
}
