// Whose mail this device may show, as the server's answers change it.
import type { Account } from '../platform/api/api.ts';
import { changeDevice, type Lock, readDevice } from '../platform/device/device.ts';
import { setLockMark } from '../platform/device/lock-mark.ts';

/** The server has let this account in. Nobody could revoke an earlier account's copy any more, so that has to go. */
export function admit(account: Account): void {
  const { keepsMail, account: earlier, owesWipe } = readDevice();
  const kept = keepsMail ? account : undefined;
  const replaced = earlier && earlier.id !== kept?.id ? earlier.id : undefined;
  changeDevice({ account: kept, lock: undefined, owesSignOut: undefined, owesWipe: replaced ?? owesWipe });
  void setLockMark(account.id, false);
}

/** For a page that has signed someone in, and is not the app. */
export function openApp(account: Account, view = ''): void {
  admit(account);
  location.replace(`/${view}`);
}

/** The server has refused this account's session. Its copy stays locked until `admit`. */
export async function lockCopy({ id }: Account, lock: Lock): Promise<void> {
  const device = readDevice();
  // Another tab may have signed someone else in.
  if (device.account?.id !== id) return;
  if (device.lock !== 'revoked') changeDevice({ lock, owesWipe: lock === 'revoked' ? id : device.owesWipe });
  await setLockMark(id, true);
}

/** Does a wipe that is owed. One that fails, or is cut short, is still owed at the next start. */
export async function settleWipe(): Promise<void> {
  const { owesWipe } = readDevice();
  if (owesWipe === undefined) return;
  await (await import('./wipe.ts')).wipeAllButWork(owesWipe);
  if (readDevice().owesWipe === owesWipe) changeDevice({ owesWipe: undefined });
}
