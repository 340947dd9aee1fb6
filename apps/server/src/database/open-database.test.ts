import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import Sqlite from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { SignInLimit } from '../accounts/sign-in-limit.ts';
import { installed } from '../installed.ts';
import { openDatabase } from './open-database.ts';

function scratch() {
  const directory = mkdtempSync(join(tmpdir(), 'mailhouse-database-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  return directory;
}

async function open(directory = scratch(), migrations = installed.migrations) {
  const database = await openDatabase(directory, migrations);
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
  const [directory, later] = [scratch(), scratch()];
  await (await open(directory)).signInFailure.create(failure('kept'));
  cpSync(installed.migrations, later, { recursive: true });
  writeFileSync(join(later, '999-more.sql'), 'DELETE FROM "SignInFailure"; NONSENSE;');
  await expect(open(directory, later)).rejects.toThrow(/NONSENSE/);
  writeFileSync(join(later, '999-more.sql'), 'ALTER TABLE "SignInFailure" ADD "more" TEXT;');
  expect(await (await open(directory, later)).signInFailure.findMany()).toMatchObject([{ id: 'kept' }]);
  await expect(open(directory)).rejects.toThrow(/run the newer release/);
});

test('the migrations lead to the model', async () => {
  const directory = scratch();
  await open(directory);
  const model = new Sqlite(':memory:');
  model.exec(
    execFileSync(process.execPath, [join(import.meta.dirname, '../../write-migration.js')], { encoding: 'utf8' }),
  );
  const shapeOf = (database) =>
    database
      .prepare(
        `SELECT m.name AS owner, c.name, c.type, c."notnull", c.dflt_value, c.pk FROM sqlite_master m
         LEFT JOIN pragma_table_info(m.name) c WHERE m.tbl_name != 'Migration' ORDER BY 1, 2`,
      )
      .all();
  expect(shapeOf(model).length).toBeGreaterThan(10);
  expect(shapeOf(new Sqlite(join(directory, 'mailhouse.db')))).toEqual(shapeOf(model));
});

test('the wait for a sign-in doubles after the limit, and ends with the window', async () => {
  const limit = new SignInLimit(await open(), 10);
  const at = (seconds, source = 'here') => limit.begin('a@example.org', source, seconds * 1000);
  for (let count = 0; count < 10; count++) expect(await at(0)).toBe(0);
  expect([await at(0), await at(15), await at(15), await at(45), await at(45)]).toEqual([15, 0, 30, 0, 60]);
  expect(await at(45, 'elsewhere')).toBe(0);
  expect([await at(950), await at(950)]).toEqual([0, 0]);
});
