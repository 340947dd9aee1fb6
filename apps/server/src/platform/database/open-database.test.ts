import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import Sqlite from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { newDatabase, psql, sharedCluster } from '../../../../../e2e/postgres.fixture.ts';
import { SignInLimit } from '../../identity/sessions/sign-in-limit.ts';
import { Locks } from '../cluster/locks.ts';
import { installed } from '../settings/installed.ts';
import { openDatabase } from './open-database.ts';

function scratch() {
  const directory = mkdtempSync(join(tmpdir(), 'mailhouse-database-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  return directory;
}

const dialect = sharedCluster ? 'postgresql' : 'sqlite';
const newPlace = () => ({ data: scratch(), databaseUrl: sharedCluster && newDatabase() });

async function open(place = newPlace(), migrations = installed.migrations) {
  const database = await openDatabase(place, migrations);
  onTestFinished(() => database.$disconnect());
  return database;
}

const failure = (id) => ({ data: { id, address: 'a', source: 's', at: new Date() } });

test('a write made during a transaction survives its rollback', async () => {
  const database = await open();
  let outside;
  const transaction = database.$transaction(async (inside) => {
    await inside.signInFailure.create(failure('inside'));
    outside = database.signInFailure.create(failure('outside')).then(() => {});
    await setTimeout(50);
    throw new Error('roll back');
  });
  await expect(transaction).rejects.toThrow('roll back');
  await outside;
  expect(await database.signInFailure.findMany()).toMatchObject([{ id: 'outside' }]);
});

test('transactions leave no descriptors open', async () => {
  const database = await open();
  const before = readdirSync('/dev/fd').length;
  for (let count = 0; count < 300; count++) await database.$transaction((inside) => inside.signInFailure.count());
  expect(readdirSync('/dev/fd').length - before).toBeLessThan(5);
});

test('a later migration keeps the rows, a failed one changes nothing, and an older release refuses the result', async () => {
  const [place, later] = [newPlace(), scratch()];
  await (await open(place)).signInFailure.create(failure('kept'));
  cpSync(installed.migrations, later, { recursive: true });
  writeFileSync(join(later, dialect, '999-more.sql'), 'DELETE FROM "SignInFailure"; NONSENSE;');
  await expect(open(place, later)).rejects.toThrow(/NONSENSE/);
  writeFileSync(join(later, dialect, '999-more.sql'), 'ALTER TABLE "SignInFailure" ADD "more" TEXT;');
  expect(await (await open(place, later)).signInFailure.findMany()).toMatchObject([{ id: 'kept' }]);
  await expect(open(place)).rejects.toThrow(/run the newer release/);
});

/** The columns, indexes and foreign keys of a database, after it has run `sql`. */
function shapeOf({ data, databaseUrl }, sql = '') {
  if (databaseUrl) {
    const shape = `SELECT * FROM (
      SELECT table_name::text, concat_ws(' ', column_name, data_type, is_nullable, column_default)
        FROM information_schema.columns WHERE table_schema = 'public'
      UNION SELECT tablename, indexdef FROM pg_indexes WHERE schemaname = 'public'
      UNION SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE contype = 'f'
    ) AS parts WHERE table_name != 'Migration' ORDER BY 1, 2`;
    return psql(databaseUrl, `${sql}; ${shape}`).split('\n');
  }
  const database = new Sqlite(join(data, 'mailhouse.db'));
  database.exec(sql);
  const shape = `SELECT m.name AS owner, c.name, c.type, c."notnull", c.dflt_value, c.pk FROM sqlite_master m
    LEFT JOIN pragma_table_info(m.name) c WHERE m.tbl_name != 'Migration' ORDER BY 1, 2`;
  return database.prepare(shape).all();
}

test('the migrations lead to the model', async () => {
  const place = newPlace();
  await open(place);
  const cwd = join(import.meta.dirname, '../../../../..');
  const args = ['node_modules/.bin/jiti', 'apps/server/write-migration.ts', ...(sharedCluster ? ['--postgresql'] : [])];
  const model = shapeOf(newPlace(), execFileSync(process.execPath, args, { cwd, encoding: 'utf8' }));
  expect(model.length).toBeGreaterThan(10);
  expect(shapeOf(place), `prisma/migrations/${dialect} lacks a change: see docs/architecture.md`).toEqual(model);
});

test('servers that start together migrate once', async () => {
  const place = newPlace();
  const [first, ...others] = await Promise.all([open(place), open(place), open(place), open(place)]);
  await first.signInFailure.create(failure('shared'));
  for (const other of others) expect(await other.signInFailure.count()).toBe(1);
});

test('text with a NUL is stored and found', async () => {
  const { signInFailure } = await open();
  await signInFailure.create(failure('a\0b'));
  expect(await signInFailure.count({ where: { id: 'a\0b' } })).toBe(1);
});

test('the wait for a sign-in doubles after the limit, and ends with the window', async () => {
  const limit = new SignInLimit(await open(), new Locks({ data: '' }), 10);
  const at = (seconds, source = 'here') => limit.begin('a@example.org', source, seconds * 1000);
  for (let count = 0; count < 10; count++) expect(await at(0)).toBe(0);
  expect([await at(0), await at(15), await at(15), await at(45), await at(45)]).toEqual([15, 0, 30, 0, 60]);
  expect(await at(45, 'elsewhere')).toBe(0);
  expect([await at(950), await at(950)]).toEqual([0, 0]);
});
