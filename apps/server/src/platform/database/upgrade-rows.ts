import type { Batch } from './all-rows.ts';

type Batches = AsyncIterable<Batch>;
type Row = Batch['rows'][number];

/** The tables whose rows migration 002 took from the account and gave to its mailbox. */
const OF_A_MAILBOX = new Set([
  ...['Arrivals', 'DeliveryNotice', 'DraftOrigin', 'FetchSource', 'Identity'],
  ...['Operation', 'OutboxEntry', 'Redistribution', 'Snooze'],
]);

/** An address that two accounts had stays with the one whose main address it is, or else with the older. */
function addressRows(accounts: Row[]): Row[] {
  const rows = new Map(accounts.map(({ id, address }) => [address, { address, mailboxId: id, position: 0 }]));
  const age = ({ createdAt }: Row) => Date.parse(String(createdAt));
  for (const { id, extraAddresses } of accounts.toSorted((one, other) => age(one) - age(other))) {
    for (const [at, address] of String(extraAddresses).split(' ').entries()) {
      if (address && !rows.has(address)) rows.set(address, { address, mailboxId: id, position: at + 1 });
    }
  }
  return [...rows.values()];
}

/** As migration 002. */
async function* withMailboxes(batches: Batches): Batches {
  const accounts: Row[] = [];
  for await (const { table, rows } of batches) {
    if (table === 'Account') {
      accounts.push(...rows);
      const split = rows.map(({ profile, home, quotaMegabytes, extraAddresses: _, ...account }) => ({
        mailbox: { id: account.id, profile, home, quotaMegabytes, createdAt: account.createdAt },
        account: { ...account, mailboxId: account.id },
        membership: { accountId: account.id, mailboxId: account.id, role: 'member' },
      }));
      yield { table: 'Mailbox', rows: split.map(({ mailbox }) => mailbox) };
      yield { table, rows: split.map(({ account }) => account) };
      yield { table: 'Membership', rows: split.map(({ membership }) => membership) };
    } else if (OF_A_MAILBOX.has(table)) {
      const moved = ({ accountId, ...row }: Row) => ({
        ...row,
        mailboxId: accountId,
        ...(table === 'OutboxEntry' && { senderId: accountId }),
      });
      yield { table, rows: rows.map(moved) };
    } else yield { table, rows };
  }
  yield { table: 'Address', rows: addressRows(accounts) };
}

/** For a migration that only adds columns which may be left out. */
const withDefaults = (batches: Batches) => batches;

/** What each migration after the first does to rows. */
const STEPS = [withMailboxes, withDefaults];

/** Turns the rows of a database of an earlier version, as a backup has them, into today's. */
export function upgradeRows(batches: Batches, version: number): Batches {
  return STEPS.slice(version - 1).reduce((upgraded, step) => step(upgraded), batches);
}
