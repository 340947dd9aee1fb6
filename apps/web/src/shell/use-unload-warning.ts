import { useEffect } from 'react';
import { jobs } from '../mail/triage/jobs.ts';
import type { Mail } from '../replica/mail.ts';

export const wouldLoseWork = (mail: Mail) => mail.hasUnsavedWork || jobs.get().length > 0;

/** Has the browser ask before a page with unsaved work, or in the middle of a long action, is closed. */
export function useUnloadWarning(mail: Mail): void {
  useEffect(() => {
    const warn = (event: Event) => {
      if (wouldLoseWork(mail)) event.preventDefault();
    };
    window.addEventListener('beforeunload', warn);
    return () => window.removeEventListener('beforeunload', warn);
  }, [mail]);
}
