import type { Services } from './services.ts';

/** Has a server's parts follow what the others do. */
export async function joinCluster({ settings, secret, peers, mailboxes, dispatcher, pushes }: Services): Promise<void> {
  if (!settings.databaseUrl) return;
  const { changes } = mailboxes;
  peers.heard
    .on('account', (accountId) => changes.emit(accountId))
    .on('files', (accountId, news) => mailboxes.hear(accountId, news))
    .on('outbox', () => dispatcher.wake())
    .on('informed', (accountId, tokenHash) => pushes.spare(accountId, tokenHash))
    .on('missed', () => {
      for (const accountId of changes.eventNames()) changes.emit(accountId);
      mailboxes.recheck();
      dispatcher.resume();
    });
  // Three bytes, as PostgreSQL takes a signed number and shows an unsigned one.
  await peers.join(settings.databaseUrl, Buffer.from(secret.sign('fingerprint'), 'base64url').readUIntBE(0, 3));
}
