import { readDevice } from '../platform/device/device.ts';
import { shortDate } from '../platform/text/dates.ts';
import { mailOf } from '../replica/mail.ts';

/** Has the browser read the stored mail while React starts, and meanwhile makes the formats that the first list needs. */
export function takeHeadStart(): void {
  const { account, lock } = readDevice();
  if (!account || lock) return;
  const { replica, front } = mailOf(account.id);
  void replica.load(location.search === '' ? front.get().pages : []);
  setTimeout(() => [shortDate(0), shortDate(Date.now() / 1000), (0).toLocaleString()]);
}
