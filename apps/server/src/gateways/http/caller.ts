import type { Mailbox } from '@mailhouse/mailbox/mailbox';
import { TRPCError } from '@trpc/server';
import type { Account } from '../../identity/accounts/accounts.ts';
import type { SignIn } from '../../identity/sessions/sessions.ts';
import type { Services } from '../../jobs/services.ts';
import type { RegisteredMount } from '../../mailboxes/registry/mounts.ts';
import { logFault } from '../../platform/log/log.ts';

/** A sign-in or membership that the command line ends wakes nobody, so a subscription also looks this often. */
const RECHECK_MS = 2000;

/** One timer for all, so that their checks come together. */
const rechecks = new Set<() => void>();
setInterval(() => {
  for (const recheck of rechecks) recheck();
}, RECHECK_MS).unref();

export interface Context {
  services: Services;
  /** The caller's network address. */
  source: string;
  userAgent: string | undefined;
  /** From the Authorization header, or else the session cookie. */
  token: string | undefined;
  /** The account that the calling page shows. Another tab may have signed in to a different one since. */
  expectedAccount: string | undefined;
  /** Of the mailbox to work on. Without one, it is the account's own. */
  mailboxAddress: string | undefined;
  /** Sets the session cookie, or clears it. */
  setToken(token: string | undefined): void;
}

/** Who has been let in, and to which mailbox. */
export interface Caller {
  session: SignIn;
  account: Account;
  mount: RegisteredMount;
  mailbox: Mailbox;
}

const signedOut = () => new TRPCError({ code: 'UNAUTHORIZED', message: 'Sign in first.' });
const forbidden = (message: string) => new TRPCError({ code: 'FORBIDDEN', message });
/** Also for a mailbox that does not exist, so that nobody learns which do. */
const noMember = () => forbidden('You are not a member of that mailbox.');

/** The one gate before every procedure and route of an account. */
export async function admit(context: Context, isChange: boolean): Promise<Caller> {
  const { services, token, source, expectedAccount, mailboxAddress } = context;
  const session = await services.sessions.find(token);
  if (!session || (expectedAccount ?? session.accountId) !== session.accountId) throw signedOut();
  await services.sessions.used(session, source);
  if (isChange && session.access === 'read') throw forbidden('This token is read-only.');
  const { account } = session;
  const membership = await services.memberships.named(account, mailboxAddress);
  if (!membership) throw noMember();
  if (isChange && membership.role === 'reader') throw forbidden('You may only read this mailbox.');
  const mount = await services.mounts.get(membership.mailboxId);
  return { session, account, mount, mailbox: services.mailboxes.of(mount) };
}

/** Passes on the events of a subscription, and fails as soon as its sign-in or membership has ended, even if no event comes. */
export async function* whileAdmitted<T>(
  { sessions, memberships, mailboxes }: Services,
  { session, account, mount }: Caller,
  events: AsyncIterable<T>,
  signal?: AbortSignal,
) {
  const iterator = events[Symbol.asyncIterator]();
  let interrupt: (error: unknown) => void = () => {};
  const check = async () => {
    if (!(await sessions.isLive(session))) throw signedOut();
    if (!(await memberships.in(account, mount.id))) throw noMember();
  };
  const recheck = (cursor?: string) => {
    if (cursor === undefined) check().catch((error) => interrupt(error));
  };
  rechecks.add(recheck);
  mailboxes.changes.on(account.id, recheck);
  try {
    for (;;) {
      const next = await new Promise<IteratorResult<T>>((resolve, reject) => {
        interrupt = reject;
        iterator.next().then(resolve, reject);
      });
      if (next.done) return;
      await check();
      yield next.value;
    }
  } catch (error) {
    // Once the caller has hung up tRPC handles no failure, and one would end the process.
    if (!signal?.aborted) throw error;
  } finally {
    rechecks.delete(recheck);
    mailboxes.changes.off(account.id, recheck);
    // Not awaited: it may be waiting for an event, until the end of the response aborts that.
    iterator.return?.().catch(logFault);
  }
}
