import { useEffect } from 'react';
import { jobs } from '../mail/triage/jobs.ts';
import { everyMailOf } from '../replica/mail.ts';

export const wouldLoseWork = (accountId: string) =>
  everyMailOf(accountId).some((mail) => mail.hasUnsavedWork) || jobs.get().length > 0;

/** Has the browser ask before a page with unsaved work, or in the middle of a long action, is closed. */
export function useUnloadWarning(accountId: string | undefined): void {
  useEffect(() => {
    if (accountId === undefined) return;
    const warn = (event: Event) => {
      if (wouldLoseWork(accountId)) event.preventDefault();
    };
    window.addEventListener('beforeunload', warn);
    return () => window.removeEventListener('beforeunload', warn);
  }, [accountId]);
}
