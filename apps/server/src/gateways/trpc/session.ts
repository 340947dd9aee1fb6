import { z } from 'zod';
import { addressSchema } from '../../identity/addresses/addresses.ts';
import { assertionSchema } from '../../identity/credentials/passkey-schemas.ts';
import { ssoReturnSchema } from '../../identity/credentials/single-sign-on.ts';
import { checkNewcomer, newcomerSchema, settleIn } from './newcomer.ts';
import { anyone, router } from './procedures.ts';
import { checkPassword, describe, endSession, startSession } from './sign-in.ts';

const credentials = z.object({ address: addressSchema, password: z.string().max(1024) });
const token = z.string().max(100);

export const setupRouter = router({
  offer: anyone.input(z.object({ token })).mutation(({ ctx, input }) => ctx.services.setup.offer(input.token)),
  claim: anyone
    .input(credentials.extend({ token, mail: z.enum(['mount', 'empty', 'sample']), ...newcomerSchema.shape }))
    .mutation(async ({ ctx, input }) => {
      checkNewcomer(input.address, input);
      const account = await ctx.services.setup.claim(input);
      await settleIn(ctx, account, input);
      return startSession(ctx, account, 'set-up link');
    }),
});

export const sessionRouter = router({
  /** Also makes a browser's session last another 30 days. With `isRevoked`, the browser wipes its copy of the mail. */
  current: anyone.query(async ({ ctx: { services, token, setToken } }) => {
    const session = await services.sessions.find(token);
    if (!session) {
      const isRevoked = (await services.sessions.isRevoked(token)) || undefined;
      return { account: null, needsSetup: !(await services.accounts.exist()), isRevoked };
    }
    if (session.access === 'browser') {
      await services.sessions.prolong(session);
      setToken(token);
    }
    return { account: describe(session.account), needsSetup: false };
  }),

  /** What the sign-in page can offer besides the password. */
  methods: anyone.query(({ ctx: { services } }) => ({
    passkeyHost: services.passkeys.site.hostname,
    provider: services.settings.oidc?.name ?? null,
    canMail: services.serverMail.isPossible,
    signUpDomains: services.serverMail.isPossible ? services.settings.signUpDomains : [],
  })),

  signIn: anyone
    .input(credentials.extend({ code: z.string().max(100).optional() }))
    .mutation(async ({ ctx, input }) => startSession(ctx, await checkPassword(ctx, input), 'password')),

  startPasskey: anyone.mutation(({ ctx }) => ctx.services.passkeys.requestOptions()),
  finishPasskey: anyone
    .input(assertionSchema)
    .mutation(async ({ ctx, input }) => startSession(ctx, await ctx.services.passkeys.verify(input), 'passkey')),

  startSso: anyone.mutation(({ ctx }) => ctx.services.singleSignOn.start()),
  finishSso: anyone.input(ssoReturnSchema).mutation(async ({ ctx, input }) => {
    const account = await ctx.services.singleSignOn.signIn(input, ctx.source);
    return startSession(ctx, account, 'single sign-on');
  }),

  signOut: anyone.mutation(async ({ ctx }) => {
    await endSession(ctx);
    ctx.setToken(undefined);
  }),
});
