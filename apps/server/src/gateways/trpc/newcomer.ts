import { MailhouseError } from '@mailhouse/core/errors';
import { z } from 'zod';
import type { Account } from '../../identity/accounts/accounts.ts';
import { addressSchema, checkedAddress, normalAddress } from '../../identity/addresses/addresses.ts';
import { reasonFor } from '../../platform/log/shown-error.ts';
import { NOT_ITS_OWN, requestRecoveryAddress } from './link-requests.ts';
import { senderNameSchema } from './preferences.ts';
import type { Context } from './procedures.ts';

/** What set-up and joining ask besides the password. */
export const newcomerSchema = z.object({
  name: senderNameSchema.trim().optional(),
  recoveryAddress: addressSchema.optional(),
  isMhView: z.boolean().optional(),
});

export type Newcomer = z.infer<typeof newcomerSchema>;

/** Refuses a recovery address while the form can still be mended. */
export function checkNewcomer(address: string, { recoveryAddress }: Newcomer): void {
  if (recoveryAddress !== undefined && checkedAddress(recoveryAddress) === normalAddress(address)) {
    throw new MailhouseError('invalid', NOT_ITS_OWN);
  }
}

/** Gives a new account what its owner said. It exists by now, so a failure becomes a notice, and signing in goes on. */
export async function settleIn(ctx: Context, account: Account, { name, recoveryAddress }: Newcomer): Promise<void> {
  const { mounts, senders, news } = ctx.services;
  const mount = await mounts.get(account.mailboxId);
  const tell = (what: string) => (error: unknown) => news.warn(mount, [`${what}: ${reasonFor(error)}`]);
  if (name) await senders.setName(mount, name).catch(tell('Your name was not saved. Give it again in Settings'));
  if (recoveryAddress === undefined) return;
  await takeRecoveryAddress(ctx, account, checkedAddress(recoveryAddress)).catch(
    tell('Your recovery address was not saved. Give it again in Settings'),
  );
}

/** It is confirmed by a mailed link, where the server can mail one. */
async function takeRecoveryAddress(ctx: Context, account: Account, recoveryAddress: string): Promise<void> {
  if (recoveryAddress === account.recoveryAddress) return;
  if (ctx.services.serverMail.isPossible) await requestRecoveryAddress(ctx, account, recoveryAddress);
  else await ctx.services.accounts.update(account, { recoveryAddress });
}
