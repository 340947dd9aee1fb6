import { type ErrorKind, MailhouseError } from '@mailhouse/core/errors';
import { initTRPC, type TRPC_ERROR_CODE_KEY, TRPCError } from '@trpc/server';
import { ZodError } from 'zod';
import type { Services } from '../services.ts';

export interface Context {
  services: Services;
  /** The caller's network address. */
  source: string;
  /** From the session cookie. */
  token: string | undefined;
  /** The account that the calling page shows. Another tab may have signed in to a different one since. */
  expectedAccount: string | undefined;
  /** Sets the session cookie, or clears it. */
  setToken(token: string | undefined): void;
}

const CODES: Record<ErrorKind, TRPC_ERROR_CODE_KEY> = {
  invalid: 'BAD_REQUEST',
  missing: 'NOT_FOUND',
  refused: 'FORBIDDEN',
  limit: 'PAYLOAD_TOO_LARGE',
  system: 'SERVICE_UNAVAILABLE',
};

export const INTERNAL_FAULT = 'The server ran into a fault. Its log has the details.';

export const signedOut = () => new TRPCError({ code: 'UNAUTHORIZED', message: 'Sign in first.' });

/** An error as the caller may see it: that of a bug tells nothing. */
export function asTrpcError(error: unknown): TRPCError {
  if (error instanceof TRPCError) return error;
  if (error instanceof MailhouseError) return new TRPCError({ code: CODES[error.kind], message: error.message });
  if (error instanceof ZodError) {
    const issues = error.issues.map(({ path, message }) =>
      path.length > 0 ? `${path.join('.')}: ${message}` : message,
    );
    return new TRPCError({ code: 'BAD_REQUEST', message: issues.join('; ') });
  }
  console.error(error);
  return new TRPCError({ code: 'INTERNAL_SERVER_ERROR', message: INTERNAL_FAULT });
}

/** The same, for work that no request waits for. */
export const reasonFor = (error: unknown) => asTrpcError(error).message;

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

/** The only mailbox that such a procedure is given is the caller's own. */
export const signedIn = anyone.use(async ({ ctx: { services, token, expectedAccount }, next }) => {
  const account = await services.sessions.accountOf(token);
  if (!account || (expectedAccount ?? account.id) !== account.id) throw signedOut();
  return next({ ctx: { account, mailbox: services.mailboxes.of(services.accounts.mountOf(account)) } });
});
