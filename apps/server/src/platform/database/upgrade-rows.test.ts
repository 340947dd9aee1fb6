import { expect, test } from 'vitest';
import { upgradeRows } from './upgrade-rows.ts';

test('an address that two accounts had stays with its main holder, or else the older, across batches', async () => {
  const account = (id, year, extraAddresses) => ({
    table: 'Account',
    rows: [{ id, address: `${id}@x`, createdAt: `${year}-01-01T00:00:00.000Z`, extraAddresses }],
  });
  async function* batches() {
    yield* [account('new', 2025, 'both@x own@x'), account('old', 2020, 'new@x both@x'), account('plain', 2021, '')];
  }
  const holders = [];
  for await (const { table, rows } of upgradeRows(batches(), 1)) {
    if (table === 'Address') holders.push(...rows.map(({ address, mailboxId }) => `${address} ${mailboxId}`));
  }
  expect(holders.sort()).toEqual(['both@x old', 'new@x new', 'old@x old', 'own@x new', 'plain@x plain']);
});
