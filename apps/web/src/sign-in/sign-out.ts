import { deleteDB } from 'idb';
import { api } from '../platform/api/api.ts';
import { changeDevice, readDevice, writeLocal } from '../platform/device/device.ts';
import { SHARES } from '../platform/device/shares.ts';
import { recordNames, storageNames } from '../platform/device/storage-names.ts';

/** Only the server can clear the cookie. Until it has, nobody may be let in by that. */
export async function settleSignOut(): Promise<void> {
  if (!readDevice().owesSignOut) return;
  await api.session.signOut.mutate(undefined, { signal: AbortSignal.timeout(5000) });
  changeDevice({ owesSignOut: undefined });
}

/** Wipes all that this browser has of the account, with or without a network. */
export async function signOut(accountId: string): Promise<void> {
  const { settings, ...databases } = storageNames(accountId);
  changeDevice({ account: undefined, owesSignOut: true });
  for (const name of [settings, ...Object.values(recordNames(accountId))]) writeLocal(name, undefined);
  // A frozen tab can hold up a deletion, which then happens when that tab wakes or closes.
  const wipe = (name: string) => new Promise((blocked, fail) => deleteDB(name, { blocked }).then(blocked, fail));
  await Promise.allSettled([
    ...Object.values(databases).map(wipe),
    window.caches?.delete(SHARES),
    navigator.clearAppBadge?.(),
    settleSignOut(),
  ]);
  location.replace('/');
}
