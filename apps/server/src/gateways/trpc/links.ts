import { MailhouseError } from '@mailhouse/core/errors';
import { z } from 'zod';
import { addressSchema } from '../../identity/addresses/addresses.ts';
import { checkNewPassword, hashPassword } from '../../identity/credentials/passwords.ts';
import type { Link } from '../../platform/database/generated/client.ts';
import { requestReset, requestSignUp } from './link-requests.ts';
import { checkNewcomer, type Newcomer, newcomerSchema, settleIn } from './newcomer.ts';
import { anyone, type Context, router } from './procedures.ts';
import { actorOf, checkCode, startSession } from './sign-in.ts';

const withAddress = anyone.input(z.object({ address: addressSchema }));
const token = z.string().max(100);

async function accountOf({ services }: Context, { address }: Link) {
  const account = await services.accounts.enabledHolderOf(address);
  if (account?.address !== address) throw new MailhouseError('refused', `The account ${address} is disabled.`);
  return account;
}

async function join(ctx: Context, link: Link, password: string, newcomer: Newcomer) {
  const { links, accounts, audit } = ctx.services;
  const { address, sentTo, isAdmin } = link;
  checkNewcomer(address, newcomer);
  const { isMhView } = newcomer;
  const recoveryAddress = sentTo === address ? undefined : sentTo;
  // An address has only one account, so the link can't work twice, and it survives a failure.
  const account = await accounts.add({ address, password, isAdmin, recoveryAddress, isMhView, tree: 'empty' });
  await links.cancel(address);
  await audit.record(actorOf(ctx, account), 'joined', { detail: link.kind });
  await settleIn(ctx, account, newcomer);
  return startSession(ctx, account, link.kind);
}

async function reset(ctx: Context, link: Link, password: string, code: string | undefined) {
  const { links, accounts, sessions, audit } = ctx.services;
  const account = await accountOf(ctx, link);
  await checkCode(ctx, account, code);
  await links.spend(link);
  await accounts.update(account, { passwordHash: await hashPassword(password) });
  await links.cancel(account.address);
  await sessions.end(account.id);
  await audit.record(actorOf(ctx, account), 'password-reset');
  return startSession(ctx, account, 'reset link');
}

export const linksRouter = router({
  requestSignUp: withAddress.mutation(({ ctx, input }) => requestSignUp(ctx, input.address)),
  requestReset: withAddress.mutation(({ ctx, input }) => requestReset(ctx, input.address)),

  /** A mutation, so that the token is never in an address. */
  read: anyone.input(z.object({ token })).mutation(async ({ ctx, input }) => {
    const { kind, address, sentTo } = await ctx.services.links.read(input.token);
    return { kind, address, sentTo };
  }),

  /** Takes an invitation, a sign-up or a reset, and signs in. */
  setPassword: anyone
    .input(newcomerSchema.extend({ token, password: z.string().max(1024), code: z.string().max(100).optional() }))
    .mutation(async ({ ctx, input: { token, password, code, ...newcomer } }) => {
      const link = await ctx.services.links.read(token);
      if (link.kind === 'recovery') throw new MailhouseError('refused', 'This link sets no password.');
      checkNewPassword(password);
      return link.kind === 'reset' ? reset(ctx, link, password, code) : join(ctx, link, password, newcomer);
    }),

  confirmRecoveryAddress: anyone.input(z.object({ token })).mutation(async ({ ctx, input }) => {
    const { links, accounts, audit } = ctx.services;
    const link = await links.read(input.token);
    if (link.kind !== 'recovery') throw new MailhouseError('refused', 'This link confirms no recovery address.');
    const account = await accountOf(ctx, link);
    await links.spend(link);
    await accounts.update(account, { recoveryAddress: link.sentTo });
    await links.cancel(account.address);
    await audit.record(actorOf(ctx, account), 'recovery-address-set');
  }),
});
