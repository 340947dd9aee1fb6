import type { ErrorKind } from '@mailhouse/core/errors';
import { initTRPC, type TRPC_ERROR_CODE_KEY, TRPCError } from '@trpc/server';
import { isConfirmed, type SignIn } from '../../identity/sessions/sessions.ts';
import { shownError } from '../../platform/log/shown-error.ts';
import { admit, type Context, whileAdmitted } from '../http/caller.ts';

export type { Context };

const CODES: Record<ErrorKind, TRPC_ERROR_CODE_KEY> = {
  invalid: 'BAD_REQUEST',
  missing: 'NOT_FOUND',
  refused: 'FORBIDDEN',
  limit: 'PAYLOAD_TOO_LARGE',
  full: 'PAYLOAD_TOO_LARGE',
  system: 'SERVICE_UNAVAILABLE',
};

/** An error as the caller may see it. */
export function asTrpcError(error: unknown): TRPCError {
  if (error instanceof TRPCError) return error;
  const { kind, message } = shownError(error);
  return new TRPCError({ code: kind ? CODES[kind] : 'INTERNAL_SERVER_ERROR', message });
}

const trpc = initTRPC.context<Context>().create({
  isDev: false,
  sse: { ping: { enabled: true, intervalMs: 20_000 }, client: { reconnectAfterInactivityMs: 45_000 } },
});

export const { router } = trpc;

export const anyone = trpc.procedure.use(async ({ next }) => {
  const result = await next();
  if (!result.ok && result.error.cause) throw asTrpcError(result.error.cause);
  return result;
});

/** Such a procedure is given one mailbox: the caller's own, or the one that the request names. */
export const signedIn = anyone.use(async ({ ctx, type, signal, next }) => {
  const caller = await admit(ctx, type === 'mutation');
  const result = await next({ ctx: caller });
  if (type !== 'subscription' || !result.ok) return result;
  return { ...result, data: whileAdmitted(ctx.services, caller, result.data as AsyncIterable<unknown>, signal) };
});

/** For a change that reads, then writes: a mailbox's are made one at a time, on whichever server. */
export const editing = signedIn.use(({ ctx: { services, mount }, type, next }) =>
  type === 'mutation' ? services.locks.alone(`editing ${mount.id}`, () => next()) : next(),
);

/** The same for what belongs to the account, whichever mailbox the request names. */
export const editingAccount = signedIn.use(({ ctx: { services, account }, next }) =>
  services.locks.alone(`editing account ${account.id}`, () => next()),
);

function checkBrowser({ access }: SignIn): void {
  if (access !== 'browser') throw new TRPCError({ code: 'FORBIDDEN', message: "A token can't do this. Use the app." });
}

function checkConfirmed(session: SignIn): void {
  checkBrowser(session);
  if (!isConfirmed(session)) throw new TRPCError({ code: 'PRECONDITION_REQUIRED', message: 'Confirm that it is you.' });
}

/** Closed to personal tokens. */
export const inBrowser = signedIn.use(({ ctx: { services, session, account, source }, next }) => {
  checkBrowser(session);
  const record = (action: string, detail?: string) =>
    services.audit.record({ name: account.address, source }, action, { detail });
  return next({ ctx: { record } });
});

/** For a sensitive change: answers 428 until the credential has been given again. */
export const confirmed = inBrowser.use(({ ctx, next }) => {
  checkConfirmed(ctx.session);
  return next();
});

/** Each change that an admin makes is a sensitive one. */
export const admin = signedIn.use(({ ctx, type, next }) => {
  if (!ctx.account.isAdmin) throw new TRPCError({ code: 'FORBIDDEN', message: 'This is for admins only.' });
  if (type === 'mutation') checkConfirmed(ctx.session);
  return next();
});
