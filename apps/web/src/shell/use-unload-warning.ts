import { useEffect } from 'react';
import { jobs } from '../mail/triage/jobs.ts';
import type { Mail } from '../replica/mail.ts';

/** Has the browser ask before a page with unsaved work, or in the middle of a long action, is closed. */
export function useUnloadWarning(mail: Mail): void {
  useEffect(() => {
    const warn = (event: Event) => {
      if (mail.hasUnsavedWork || jobs.get().length > 0) event.preventDefault();
    };
    window.addEventListener('beforeunload', warn);
    return () => window.removeEventListener('beforeunload', warn);
  }, [mail]);
}
