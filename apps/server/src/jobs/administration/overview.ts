import { MailhouseError } from '@mailhouse/core/errors';
import type { Account } from '../../identity/accounts/accounts.ts';
import { logFault } from '../../platform/log/log.ts';
import type { EntryState } from '../outbox/entry.ts';
import type { Services } from '../services.ts';

/** One mailbox that can't be asked must not keep an admin from seeing the rest. */
function unreachable(error: unknown) {
  if (!(error instanceof MailhouseError)) logFault(error);
  return { state: 'unreachable', messages: 0, indexed: 0, mailBytes: 0 } as const;
}

/** Counts and states only: no subject, correspondent or folder name is the admin's to see. */
export async function describeAccount({ database, mounts, mailboxes, sendingLimit }: Services, account: Account) {
  const mount = await mounts.get(account.mailboxId);
  const where = { accountId: account.id };
  const { mailBytes, ...index } = await mailboxes.of(mount).indexState().catch(unreachable);
  const queued = await database.outboxEntry.groupBy({ by: ['state'], where: { mailboxId: mount.id }, _count: true });
  const inOutbox = (...states: EntryState[]) =>
    queued.filter(({ state }) => states.some((each) => each === state)).reduce((sum, { _count }) => sum + _count, 0);
  const { _max: latest } = await database.session.aggregate({ where, _max: { usedAt: true } });
  return {
    address: account.address,
    extraAddresses: mount.extraAddresses,
    isAdmin: account.isAdmin,
    isDisabled: account.isDisabled,
    isMounted: mount.isMounted,
    hasTotp: account.totpSecret !== null,
    hasSso: account.ssoSubject !== null,
    passkeys: await database.passkey.count({ where }),
    usedAt: latest.usedAt?.getTime(),
    /** The account's own settings. Null stands for the server's. */
    quotaMegabytes: mount.quotaMegabytes,
    sendLimit: account.sendLimit,
    storage: { used: mailBytes, limit: mount.quotaBytes ?? null },
    sending: { used: await sendingLimit.used(account), limit: sendingLimit.of(account) },
    outbox: { waiting: inOutbox('waiting', 'sending'), failed: inOutbox('failed'), uncertain: inOutbox('uncertain') },
    index,
  };
}

export async function overview(services: Services) {
  const rows = await services.database.account.findMany({ orderBy: { address: 'asc' } });
  const accounts = await Promise.all(rows.map((account) => describeAccount(services, account)));
  const invitations = (await services.links.open('invitation')).map(({ address, sentTo, isAdmin, expiresAt }) => ({
    address,
    sentTo,
    isAdmin,
    expiresAt: expiresAt.getTime(),
  }));
  return { accounts, invitations };
}
