import { useEffect } from 'react';
import type { Mail } from '../replica/mail.ts';

/** Has the browser ask before a page with unsaved work is closed. */
export function useUnloadWarning(mail: Mail): void {
  useEffect(() => {
    const warn = (event: Event) => {
      if (mail.hasUnsavedWork) event.preventDefault();
    };
    window.addEventListener('beforeunload', warn);
    return () => window.removeEventListener('beforeunload', warn);
  }, [mail]);
}
