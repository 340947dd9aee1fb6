import { useSyncExternalStore } from 'react';

const startOfToday = () => new Date().setHours(0, 0, 0, 0);

/** A timer for midnight would come late on a device that has slept. */
function subscribe(changed: () => void): () => void {
  const timer = setInterval(changed, 60_000);
  document.addEventListener('visibilitychange', changed);
  return () => {
    clearInterval(timer);
    document.removeEventListener('visibilitychange', changed);
  };
}

/** When this day started, in milliseconds. The view is drawn again on the next. */
export const useToday = () => useSyncExternalStore(subscribe, startOfToday);
