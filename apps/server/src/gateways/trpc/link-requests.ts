import { MailhouseError } from '@mailhouse/core/errors';
import type { Account } from '../../identity/accounts/accounts.ts';
import { checkedAddress, domainOf } from '../../identity/addresses/addresses.ts';
import type { NewLink } from '../../identity/invitations/links.ts';
import { log, logFault } from '../../platform/log/log.ts';
import type { Context } from './procedures.ts';
import { attempt } from './sign-in.ts';

/** More would let anyone fill a colleague's inbox. */
const MOST_OPEN = 3;

export const NOT_ITS_OWN = 'A recovery address has to be one that you can read without this account.';

async function admit(ctx: Context, address: string): Promise<void> {
  if (!ctx.services.serverMail.isPossible) {
    throw new MailhouseError('refused', "This server can't send mail (MAILHOUSE_SMTP_URL). Ask an admin.");
  }
  await attempt(ctx, `link ${address}`, `link ${ctx.source}`);
}

/** The answer does not wait for this, so that neither it nor its timing tells who has an account. */
function mailUnseen({ services: { links } }: Context, choose: () => Promise<NewLink | undefined>): void {
  const mail = async () => {
    const link = await choose();
    if (!link || (await links.open(link.kind, link.address)).length >= MOST_OPEN) return;
    const issued = await links.issue(link);
    const problem = await issued.mail();
    if (!problem) return;
    log('link-not-mailed', { kind: link.kind });
    await issued.withdraw();
  };
  mail().catch(logFault);
}

export async function requestSignUp(ctx: Context, typed: string): Promise<void> {
  const { settings, addresses } = ctx.services;
  const address = checkedAddress(typed);
  if (!settings.signUpDomains.includes(domainOf(address))) {
    throw new MailhouseError(
      'refused',
      `Addresses at ${domainOf(address)} can't sign up. Ask an admin for an invitation.`,
    );
  }
  await admit(ctx, address);
  mailUnseen(ctx, async () =>
    (await addresses.isTaken(address)) ? undefined : { kind: 'sign-up', address, sentTo: address, hours: 24 },
  );
}

export async function requestReset(ctx: Context, typed: string): Promise<void> {
  const { accounts, sessions, audit } = ctx.services;
  const address = checkedAddress(typed);
  await admit(ctx, address);
  mailUnseen(ctx, async () => {
    const account = await accounts.enabledHolderOf(address);
    // A password of one's own would outlast being taken off the provider's list.
    if (!account || account.passwordHash === null) return undefined;
    // A token could read the link in the account's own inbox, and so change the password.
    const hasTokens = (await sessions.list(account)).some(({ access }) => access !== 'browser');
    const sentTo = account.recoveryAddress ?? (hasTokens ? undefined : account.address);
    const detail = sentTo ? undefined : 'not mailed: the account has tokens and no recovery address';
    await audit.record({ name: account.address, source: ctx.source }, 'reset-asked-for', { detail });
    return sentTo === undefined ? undefined : { kind: 'reset', address: account.address, sentTo, hours: 1 };
  });
}

export async function requestRecoveryAddress(ctx: Context, account: Account, typed: string): Promise<void> {
  const { addresses, links } = ctx.services;
  const sentTo = checkedAddress(typed);
  if ((await addresses.mailboxWith(sentTo)) === account.mailboxId) {
    throw new MailhouseError('invalid', NOT_ITS_OWN);
  }
  await admit(ctx, account.address);
  await links.cancel(account.address, 'recovery');
  const problem = await (await links.issue({ kind: 'recovery', address: account.address, sentTo, hours: 24 })).mail();
  if (problem) throw new MailhouseError('system', problem);
}
