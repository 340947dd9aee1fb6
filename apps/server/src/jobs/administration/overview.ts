import type { Account } from '../../identity/accounts/accounts.ts';
import { extraAddressesOf } from '../../identity/addresses/addresses.ts';
import type { EntryState } from '../outbox/entry.ts';
import type { Services } from '../services.ts';

/** Counts and states only: no subject, correspondent or folder name is the admin's to see. */
export async function describeAccount(
  { database, accounts, mailboxes, sendingLimit, quotas }: Services,
  account: Account,
) {
  const where = { accountId: account.id };
  const { mailBytes, ...index } = await mailboxes.of(accounts.mountOf(account)).indexState();
  const queued = await database.outboxEntry.groupBy({ by: ['state'], where, _count: true });
  const inOutbox = (...states: EntryState[]) =>
    queued.filter(({ state }) => states.some((each) => each === state)).reduce((sum, { _count }) => sum + _count, 0);
  const { _max: latest } = await database.session.aggregate({ where, _max: { usedAt: true } });
  return {
    address: account.address,
    extraAddresses: extraAddressesOf(account),
    isAdmin: account.isAdmin,
    isDisabled: account.isDisabled,
    isMounted: accounts.isMounted(account),
    hasTotp: account.totpSecret !== null,
    hasSso: account.ssoSubject !== null,
    passkeys: await database.passkey.count({ where }),
    usedAt: latest.usedAt?.getTime(),
    /** The account's own settings. Null stands for the server's. */
    quotaMegabytes: account.quotaMegabytes,
    sendLimit: account.sendLimit,
    storage: { used: mailBytes, limit: quotas.of(account) },
    sending: { used: await sendingLimit.used(account), limit: sendingLimit.of(account) },
    outbox: { waiting: inOutbox('waiting', 'sending'), failed: inOutbox('failed'), uncertain: inOutbox('uncertain') },
    index,
  };
}

export async function overview(services: Services) {
  const accounts = [];
  for (const account of await services.database.account.findMany({ orderBy: { address: 'asc' } })) {
    accounts.push(await describeAccount(services, account));
  }
  const invitations = (await services.links.open('invitation')).map(({ address, sentTo, isAdmin, expiresAt }) => ({
    address,
    sentTo,
    isAdmin,
    expiresAt: expiresAt.getTime(),
  }));
  return { accounts, invitations };
}
