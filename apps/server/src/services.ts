import type { Accounts } from './accounts/accounts.ts';
import type { Sessions } from './accounts/sessions.ts';
import type { Setup } from './accounts/setup.ts';
import type { SignInLimit } from './accounts/sign-in-limit.ts';
import type { Mailboxes } from './mailbox/mailboxes.ts';
import type { Settings } from './settings.ts';
import type { Once } from './sync/once.ts';

/** The long-lived parts of a running server. */
export interface Services {
  settings: Settings;
  accounts: Accounts;
  sessions: Sessions;
  signInLimit: SignInLimit;
  setup: Setup;
  mailboxes: Mailboxes;
  once: Once;
}
