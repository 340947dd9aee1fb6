// Whether an account's copy is locked, for the service worker, which can't read localStorage. The mark is an empty cache.

const nameOf = (accountId: string) => `mailhouse.locked.${accountId}`;

export async function setLockMark(accountId: string, isLocked: boolean): Promise<void> {
  await globalThis.caches?.[isLocked ? 'open' : 'delete'](nameOf(accountId)).catch(() => {});
}

export const hasLockMark = async (accountId: string) => globalThis.caches?.has(nameOf(accountId)).catch(() => false);
