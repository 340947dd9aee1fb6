import { MailhouseError } from '@mailhouse/core/errors';
import { z } from 'zod';
import { addressSchema } from '../../identity/addresses/addresses.ts';
import { assertionSchema, registrationSchema } from '../../identity/credentials/passkey-schemas.ts';
import { hashPassword, isPassword } from '../../identity/credentials/passwords.ts';
import { ssoReturnSchema } from '../../identity/credentials/single-sign-on.ts';
import { requestRecoveryAddress } from './link-requests.ts';
import { confirmed, inBrowser, router, signedIn } from './procedures.ts';
import { attempt } from './sign-in.ts';

const password = z.object({ password: z.string().max(1024) });
const withId = z.object({ id: z.string().max(1400) });
const name = z
  .string()
  .trim()
  .regex(/^\P{Cc}{1,100}$/u, 'a name needs from 1 to 100 characters, on one line');

/** Giving the credential again, which opens the `confirmed` procedures for ten minutes. */
const confirmRouter = router({
  password: inBrowser.input(password).mutation(async ({ ctx, input }) => {
    const succeeded = await attempt(ctx, ctx.account.address, ctx.source);
    if (!(await isPassword(input.password, ctx.account.passwordHash))) {
      await ctx.record('wrong-password');
      throw new MailhouseError('refused', 'The password is wrong.');
    }
    await succeeded();
    await ctx.services.sessions.confirm(ctx.session);
  }),

  startPasskey: inBrowser.mutation(({ ctx }) => ctx.services.passkeys.requestOptions(ctx.account)),
  finishPasskey: inBrowser.input(assertionSchema).mutation(async ({ ctx, input }) => {
    const { id } = await ctx.services.passkeys.verify(input);
    if (id !== ctx.account.id) throw new MailhouseError('refused', 'That is the passkey of another account.');
    await ctx.services.sessions.confirm(ctx.session);
  }),

  startSso: inBrowser.mutation(({ ctx }) => ctx.services.singleSignOn.start(ctx.session)),
  finishSso: inBrowser.input(ssoReturnSchema).mutation(async ({ ctx, input }) => {
    await ctx.services.singleSignOn.confirm(input, ctx.session);
    await ctx.services.sessions.confirm(ctx.session);
  }),
});

export const accountRouter = router({
  confirm: confirmRouter,

  get: inBrowser.query(async ({ ctx: { services, account, session: current } }) => {
    const sessions = (await services.sessions.list(account)).map((session) => ({
      id: session.tokenHash,
      name: session.name,
      access: session.access,
      source: session.source,
      isCurrent: session.tokenHash === current.tokenHash,
      usedAt: session.usedAt?.getTime(),
      expiresAt: session.expiresAt?.getTime(),
    }));
    const passkeys = await services.passkeys.list(account);
    return {
      address: account.address,
      extraAddresses: (await services.addresses.of(account.mailboxId)).slice(1),
      recoveryAddress: account.recoveryAddress,
      hasPassword: account.passwordHash !== null,
      hasSso: account.ssoSubject !== null,
      hasTotp: account.totpSecret !== null,
      recoveryCodesLeft: await services.totp.recoveryCodesLeft(account),
      passkeys: passkeys.map(({ id, name, usedAt }) => ({ id, name, usedAt: usedAt?.getTime() })),
      devices: sessions.filter(({ access }) => access === 'browser'),
      tokens: sessions.filter(({ access }) => access !== 'browser'),
    };
  }),

  /** The mailbox's bytes, and the account's recipients in the last 24 hours. A limit of null is none. */
  usage: signedIn.query(
    async ({
      ctx: {
        services: { mailboxes, sendingLimit },
        account,
        mount,
      },
    }) => ({
      storage: { used: await mailboxes.of(mount).usedBytes(), limit: mount.quotaBytes ?? null },
      sending: { used: await sendingLimit.used(account), limit: sendingLimit.of(account) },
    }),
  ),

  /** Also signs the other devices out. */
  setPassword: confirmed.input(password).mutation(async ({ ctx: { services, account, session, record }, input }) => {
    await services.accounts.update(account, { passwordHash: await hashPassword(input.password) });
    await services.sessions.endOtherBrowsers(session);
    await services.links.cancel(account.address);
    await record('password-changed');
  }),

  /** A new address counts once the link that is mailed to it has been opened. */
  setRecoveryAddress: confirmed
    .input(z.object({ address: addressSchema.nullable() }))
    .mutation(async ({ ctx, input }) => {
      if (input.address !== null) return requestRecoveryAddress(ctx, ctx.account, input.address);
      await ctx.services.accounts.update(ctx.account, { recoveryAddress: null });
      await ctx.services.links.cancel(ctx.account.address);
      await ctx.record('recovery-address-removed');
    }),

  startTotp: confirmed.mutation(({ ctx }) => ctx.services.totp.propose(ctx.account)),
  finishTotp: confirmed
    .input(z.object({ secret: z.string().regex(/^[A-Z2-7]{32}$/), code: z.string().max(100) }))
    .mutation(async ({ ctx, input }) => {
      const recoveryCodes = await ctx.services.totp.enable(ctx.account, input.secret, input.code);
      await ctx.record('totp-on');
      return { recoveryCodes };
    }),
  removeTotp: confirmed.mutation(async ({ ctx }) => {
    await ctx.services.totp.disable(ctx.account);
    await ctx.record('totp-off');
  }),
  renewRecoveryCodes: confirmed.mutation(async ({ ctx }) => {
    const recoveryCodes = await ctx.services.totp.renewRecoveryCodes(ctx.account);
    await ctx.record('recovery-codes-renewed');
    return { recoveryCodes };
  }),

  startPasskey: confirmed.mutation(({ ctx }) => ctx.services.passkeys.creationOptions(ctx.account)),
  finishPasskey: confirmed.input(registrationSchema).mutation(async ({ ctx, input }) => {
    await ctx.services.passkeys.add(ctx.account, ctx.session.name, input);
    await ctx.record('passkey-added', ctx.session.name);
  }),
  removePasskey: confirmed.input(withId).mutation(async ({ ctx, input }) => {
    await ctx.services.passkeys.remove(ctx.account, input.id);
    await ctx.record('passkey-removed');
  }),

  createToken: confirmed
    .input(z.object({ name, access: z.enum(['read', 'full']), days: z.int().min(1).max(3650).optional() }))
    .mutation(async ({ ctx: { services, account, source, record }, input: { name, access, days } }) => {
      const token = await services.sessions.start(account, { access, name, source, seconds: days && days * 86_400 });
      await record('token-created', `${name}, ${access}`);
      return { token };
    }),

  /** Signs a device out, or revokes a token. */
  revoke: inBrowser.input(withId).mutation(async ({ ctx: { services, account, record }, input: { id } }) => {
    const session = (await services.sessions.list(account)).find(({ tokenHash }) => tokenHash === id);
    if (!session) return;
    await services.sessions.end(account.id, { tokenHash: id });
    await record(session.access === 'browser' ? 'device-signed-out' : 'token-revoked', session.name);
  }),
  revokeOtherDevices: inBrowser.mutation(async ({ ctx }) => {
    await ctx.services.sessions.endOtherBrowsers(ctx.session);
    await ctx.record('device-signed-out', 'all others');
  }),
});
