import { TRPCError } from '@trpc/server';
import type { Account } from '../../identity/accounts/accounts.ts';
import { normalAddress } from '../../identity/addresses/addresses.ts';
import { isPassword } from '../../identity/credentials/passwords.ts';
import { deviceName } from '../../identity/sessions/device-name.ts';
import { SESSION_SECONDS } from '../../identity/sessions/sessions.ts';
import { logFault } from '../../platform/log/log.ts';
import type { Context } from './procedures.ts';

export const describe = ({ id, address, isAdmin, isMhView }: Account) => ({ id, address, isAdmin, isMhView });

/** Counts an attempt as failed, or refuses it if too many have. Returns what takes that back. */
export async function attempt({ services: { signInLimit } }: Context, name: string, source: string) {
  const wait = await signInLimit.begin(name, source);
  if (wait > 0) {
    const message = `Too many attempts (MAILHOUSE_SIGN_IN_ATTEMPTS). Try again in ${wait} seconds.`;
    throw new TRPCError({ code: 'TOO_MANY_REQUESTS', message });
  }
  return () => signInLimit.succeeded(name, source);
}

/** The first request comes without a code, and is answered with 428 if the account needs one. */
export async function checkCode(ctx: Context, account: Account, code: string | undefined): Promise<void> {
  if (account.totpSecret === null) return;
  if (!code) throw new TRPCError({ code: 'PRECONDITION_REQUIRED', message: 'Enter the code of your authenticator.' });
  // Six digits are few, so guesses count together wherever they come from.
  const succeeded = await attempt(ctx, `code ${account.id}`, `code ${account.id}`);
  if (!(await ctx.services.totp.spend(account, code))) {
    await ctx.services.audit.record(actorOf(ctx, account), 'wrong-code');
    throw new TRPCError({ code: 'FORBIDDEN', message: 'The code is wrong, or has been used.' });
  }
  await succeeded();
}

export async function checkPassword(ctx: Context, given: { address: string; password: string; code?: string }) {
  const account = await ctx.services.accounts.enabledHolderOf(given.address);
  const succeeded = await attempt(ctx, account?.address ?? normalAddress(given.address), ctx.source);
  if (!(await isPassword(given.password, account?.passwordHash)) || !account) {
    // Not awaited, or the time taken would tell that the account exists.
    if (account) ctx.services.audit.record(actorOf(ctx, account), 'wrong-password').catch(logFault);
    throw new TRPCError({ code: 'UNAUTHORIZED', message: 'The email or the password is wrong.' });
  }
  await succeeded();
  await checkCode(ctx, account, given.code);
  return account;
}

export const actorOf = ({ source }: Context, { address }: Account) => ({ name: address, source });

export async function endSession({ services: { sessions }, token }: Context): Promise<void> {
  const session = await sessions.find(token);
  if (session?.access === 'browser') await sessions.end(session.accountId, { tokenHash: session.tokenHash });
}

/** `method` is for the audit log. */
export async function startSession(ctx: Context, account: Account, method: string) {
  const { services, source, userAgent } = ctx;
  await endSession(ctx);
  const name = deviceName(userAgent);
  ctx.setToken(await services.sessions.start(account, { access: 'browser', name, source, seconds: SESSION_SECONDS }));
  await services.audit.record(actorOf(ctx, account), 'signed-in', { detail: `${method}, ${name}` });
  return describe(account);
}
