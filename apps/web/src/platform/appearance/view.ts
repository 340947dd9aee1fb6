import { Observable, useObserved } from '../state/observable.ts';

/** The account's setting "MH view". Off, the app speaks in everyday words. */
export const mhView = new Observable(true);

export const useIsMhView = () => useObserved(mhView);

/** Chooses between the everyday words for something and MH's. A view takes it from `useWords`, to follow the switch. */
export const say = (everyday: string, mh: string) => (mhView.get() ? mh : everyday);

export function useWords(): typeof say {
  useIsMhView();
  return say;
}
