import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { lockSeat } from '../../../apps/server/src/platform/cluster/seat.ts';
import { sharedCluster } from '../../postgres.fixture.ts';
import { runSql, user } from '../../server/people.fixture.ts';
import { Site } from '../../server/site.fixture.ts';
import { ADA, DAN, KIM, MO, placedAt, unpackBackup, unpackInstallation } from './release.fixture.ts';

function siteOf(unpack) {
  const site = new Site();
  onTestFinished(() => site.dispose());
  unpack(site);
  return site;
}

/** Each table's rows, as a backup of today has them. */
async function rowsOf(site: Site) {
  const backup = join(site.directory, 'again');
  expect(await site.run(['backup', backup])).toMatchObject({ status: 0 });
  const lines = readFileSync(join(backup, 'database.jsonl'), 'utf8').trim().split('\n');
  return Object.fromEntries(lines.map((line) => JSON.parse(line)).map(({ table, rows }) => [table, rows]));
}

test('migrating gives the rows that restoring a backup of the same moment gives', async () => {
  const migrated = siteOf((site) => unpackInstallation(site, 'sqlite'));
  const restored = siteOf(unpackBackup);
  expect(await restored.run(['restore', join(restored.directory, 'backup'), '--keep-mounts'])).toMatchObject({
    status: 0,
  });
  // The mounted tree was not restored.
  runSql(restored, `UPDATE "Mailbox" SET ${placedAt(migrated, 'profile', 'home')}`);
  if (migrated.env.MAILHOUSE_DATABASE_URL) expect(await migrated.run(['db', 'copy'])).toMatchObject({ status: 0 });
  const rows = await rowsOf(migrated);
  expect(await rowsOf(restored)).toEqual(rows);
  expect(Object.keys(rows)).toHaveLength(25);
});

test('an address that two accounts had stays with one of them', async () => {
  const site = siteOf(unpackInstallation);
  runSql(
    site,
    `UPDATE "Account" SET "extraAddresses" = 'm@example.org ${ADA} k@example.org' WHERE "address" = '${MO}'`,
  );
  const { accounts } = JSON.parse(await user(site, 'list', '--json'));
  expect(accounts.map(({ address, extraAddresses }) => [address, ...extraAddresses])).toEqual([
    [ADA],
    [DAN, 'daniel@example.org'],
    [KIM, 'sales@example.org', 'k@example.org'],
    [MO, 'm@example.org'],
  ]);
});

test.skipIf(sharedCluster)('an SQLite file is not migrated under a running server', async () => {
  const site = siteOf(unpackInstallation);
  const seat = await lockSeat(site.data);
  expect(await site.run(['user', 'list'])).toMatchObject({
    status: 1,
    output: expect.stringContaining('an older server is using it'),
  });
  runSql(site, 'SELECT "extraAddresses" FROM "Account"');
  await seat.release();
  expect(await user(site, 'list')).toContain(KIM);
});
