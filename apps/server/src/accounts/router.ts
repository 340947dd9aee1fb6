import { TRPCError } from '@trpc/server';
import { z } from 'zod';
import { anyone, type Context, router } from '../http/procedures.ts';
import { type Account, normalAddress } from './accounts.ts';

const credentials = z.object({ address: z.string().max(320), password: z.string().max(1024) });
const token = z.string().max(100);

const describe = ({ id, address, isAdmin }: Account) => ({ id, address, isAdmin });

async function startSession({ services, token, setToken }: Context, account: Account) {
  if (token) await services.sessions.end(token);
  setToken(await services.sessions.start(account));
  return describe(account);
}

export const setupRouter = router({
  offer: anyone.input(z.object({ token })).mutation(({ ctx, input }) => ctx.services.setup.offer(input.token)),
  claim: anyone
    .input(credentials.extend({ token, mail: z.enum(['mount', 'empty', 'sample']) }))
    .mutation(async ({ ctx, input }) => startSession(ctx, await ctx.services.setup.claim(input))),
});

export const sessionRouter = router({
  /** Also makes the session last another 30 days. */
  current: anyone.query(async ({ ctx: { services, token, setToken } }) => {
    const account = await services.sessions.accountOf(token);
    if (!account || !token) return { account: null, needsSetup: !(await services.accounts.exist()) };
    await services.sessions.prolong(token);
    setToken(token);
    return { account: describe(account), needsSetup: false };
  }),

  signIn: anyone.input(credentials).mutation(async ({ ctx, input }) => {
    const { accounts, signInLimit } = ctx.services;
    const address = normalAddress(input.address);
    const wait = await signInLimit.begin(address, ctx.source);
    if (wait > 0) {
      const message = `Too many failed sign-ins (MAILHOUSE_SIGN_IN_ATTEMPTS). Try again in ${wait} seconds.`;
      throw new TRPCError({ code: 'TOO_MANY_REQUESTS', message });
    }
    const account = await accounts.authenticate(address, input.password);
    if (!account) throw new TRPCError({ code: 'UNAUTHORIZED', message: 'The email or the password is wrong.' });
    await signInLimit.succeeded(address, ctx.source);
    return startSession(ctx, account);
  }),

  signOut: anyone.mutation(async ({ ctx: { services, token, setToken } }) => {
    const account = await services.sessions.accountOf(token);
    if (token) await services.sessions.end(token);
    setToken(undefined);
    // Wakes this session's subscriptions, which then find that it has ended.
    if (account) services.mailboxes.changes.emit(account.id);
  }),
});
