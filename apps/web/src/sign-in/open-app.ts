import type { Account } from '../platform/api/api.ts';
import { changeDevice, readDevice } from '../platform/device/device.ts';

/** For a page that has signed someone in. The app starts with the device's account, which must not be an earlier one. */
export function openApp(account: Account, view = ''): void {
  changeDevice({ account: readDevice().keepsMail ? account : undefined, owesSignOut: undefined });
  location.replace(`/${view}`);
}
