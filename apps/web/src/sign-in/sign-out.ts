import { deleteDB } from 'idb';
import { api } from '../platform/api/api.ts';
import { changeDevice, copiesOf, readDevice, writeLocal } from '../platform/device/device.ts';
import { setLockMark } from '../platform/device/lock-mark.ts';
import { SHARES } from '../platform/device/shares.ts';
import { recordNames, storageNames } from '../platform/device/storage-names.ts';

/** Only the server can clear the cookie. Until it has, nobody may be let in by that. */
export async function settleSignOut(): Promise<void> {
  if (!readDevice().owesSignOut) return;
  await api.session.signOut.mutate(undefined, { signal: AbortSignal.timeout(5000) });
  changeDevice({ owesSignOut: undefined });
}

export function forgetRecords(copyId: string): void {
  const names = [storageNames(copyId).settings, ...Object.values(recordNames(copyId))];
  for (const name of names) writeLocal(name, undefined);
}

/** A frozen tab can hold up a deletion, which then happens when that tab wakes or closes. */
export const deleteDatabase = (name: string) =>
  new Promise((blocked, fail) => deleteDB(name, { blocked }).then(blocked, fail));

/** Wipes all that this browser has of the account, with or without a network. */
export async function signOut(accountId: string): Promise<void> {
  const copies = copiesOf(accountId);
  const otherCopies = readDevice().otherCopies?.filter((copyId) => !copies.includes(copyId));
  changeDevice({ account: undefined, lock: undefined, owesSignOut: true, otherCopies });
  if (readDevice().owesWipe === accountId) changeDevice({ owesWipe: undefined });
  for (const copyId of copies) forgetRecords(copyId);
  await Promise.allSettled([
    ...copies.map(storageNames).flatMap(({ replica, bodies, drafts }) => [replica, bodies, drafts].map(deleteDatabase)),
    setLockMark(accountId, false),
    window.caches?.delete(SHARES),
    navigator.clearAppBadge?.(),
    settleSignOut(),
  ]);
  location.replace('/');
}
