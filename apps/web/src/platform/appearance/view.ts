import { api, expectedAccountId, sentenceOf } from '../api/api.ts';
import { changeDevice, readDevice } from '../device/device.ts';
import { notify } from '../notices/notices.ts';
import { Observable, useObserved } from '../state/observable.ts';

/** The account's setting "MH view". Off, the app speaks in everyday words. */
export const mhView = new Observable(
  // A record of the first release has no such field, and its accounts have the MH view.
  readDevice().account?.isMhView ?? true,
);

/** Takes the setting as the server gave it, and keeps it for a start without the network. */
export function showView(isMhView: boolean): void {
  if (isMhView !== mhView.get()) mhView.set(isMhView);
  const { account } = readDevice();
  if (account?.id !== expectedAccountId() || account.isMhView === isMhView) return;
  changeDevice({ account: { ...account, isMhView } });
}

/** Changes the setting, for all the account's devices. */
export function chooseView(isOn: boolean): void {
  const before = mhView.get();
  mhView.set(isOn);
  api.preferences.setMhView.mutate({ isOn }).then(
    () => showView(isOn),
    (error) => {
      mhView.set(before);
      notify({ text: `The view was not changed. ${sentenceOf(error)}`, isProblem: true });
    },
  );
}

export const useIsMhView = () => useObserved(mhView);

/** Chooses between the everyday words for something and MH's. A view takes it from `useWords`, to follow the switch. */
export const say = (everyday: string, mh: string) => (mhView.get() ? mh : everyday);

export function useWords(): typeof say {
  useIsMhView();
  return say;
}
