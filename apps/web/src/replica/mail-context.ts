import { createContext, use } from 'react';
import type { Mail } from './mail.ts';

export const MailContext = createContext<Mail | undefined>(undefined);

export function useMail(): Mail {
  const mail = use(MailContext);
  if (!mail) throw new Error('no mailbox is open');
  return mail;
}
