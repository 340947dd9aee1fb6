import { TRPCError } from '@trpc/server';
import type { SignIn } from '../../identity/sessions/sessions.ts';
import type { Services } from '../../jobs/services.ts';
import { logFault } from '../../platform/log/log.ts';

/** A sign-in that the command line ends wakes nobody, so a subscription also looks this often. */
const RECHECK_MS = 2000;

export interface Context {
  services: Services;
  /** The caller's network address. */
  source: string;
  userAgent: string | undefined;
  /** From the Authorization header, or else the session cookie. */
  token: string | undefined;
  /** The account that the calling page shows. Another tab may have signed in to a different one since. */
  expectedAccount: string | undefined;
  /** Sets the session cookie, or clears it. */
  setToken(token: string | undefined): void;
}

export const signedOut = () => new TRPCError({ code: 'UNAUTHORIZED', message: 'Sign in first.' });

/** The one gate before every procedure and route of an account. */
export async function admit({ services, token, source, expectedAccount }: Context, isChange: boolean): Promise<SignIn> {
  const session = await services.sessions.find(token);
  if (!session || (expectedAccount ?? session.accountId) !== session.accountId) throw signedOut();
  await services.sessions.used(session, source);
  if (isChange && session.access === 'read')
    throw new TRPCError({ code: 'FORBIDDEN', message: 'This token is read-only.' });
  return session;
}

/** Passes on the events of a subscription, and fails as soon as its sign-in has ended, even if no event comes. */
export async function* whileSignedIn<T>(
  { services, token }: Context,
  accountId: string,
  events: AsyncIterable<T>,
  signal?: AbortSignal,
) {
  const { sessions, mailboxes } = services;
  const iterator = events[Symbol.asyncIterator]();
  let interrupt: (error: unknown) => void = () => {};
  const check = async () => {
    if (!(await sessions.find(token))) throw signedOut();
  };
  const recheck = (cursor?: string) => {
    if (cursor === undefined) check().catch((error) => interrupt(error));
  };
  const timer = setInterval(recheck, RECHECK_MS);
  mailboxes.changes.on(accountId, recheck);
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
    clearInterval(timer);
    mailboxes.changes.off(accountId, recheck);
    // Not awaited: it may be waiting for an event, until the end of the response aborts that.
    iterator.return?.().catch(logFault);
  }
}
