import { copiesOf } from '../platform/device/device.ts';
import { storageNames } from '../platform/device/storage-names.ts';
import { ReplicaStore } from '../replica/replica-store.ts';
import { DraftStore } from '../replica/writing/draft-store.ts';
import { deleteDatabase, forgetRecords } from './sign-out.ts';

async function closeNotifications(): Promise<void> {
  const registration = await navigator.serviceWorker?.getRegistration();
  for (const notification of (await registration?.getNotifications?.()) ?? []) notification.close();
}

/** Wipes an account's mail from this browser. Its queue and its unsent drafts stay, for when it signs in again. */
export async function wipeAllButWork(accountId: string): Promise<void> {
  const copies = copiesOf(accountId);
  for (const copyId of copies) forgetRecords(copyId);
  await Promise.all([
    ...copies.flatMap((copyId) => [
      deleteDatabase(storageNames(copyId).bodies),
      new ReplicaStore(copyId).forgetState(),
      DraftStore.keepOnlyWork(copyId),
    ]),
    Promise.allSettled([navigator.clearAppBadge?.(), closeNotifications()]),
  ]);
}
