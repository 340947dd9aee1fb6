import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { newDatabase, sharedCluster } from '../../../../../e2e/postgres.fixture.ts';
import { readAllRows, writeAllRows } from './all-rows.ts';
import { Prisma } from './generated/client.ts';
import { tables } from './generated/tables.ts';
import { openDatabase } from './open-database.ts';

async function open(databaseUrl = sharedCluster && newDatabase()) {
  const data = mkdtempSync(join(tmpdir(), 'mailhouse-rows-'));
  const database = await openDatabase({ data, databaseUrl });
  onTestFinished(async () => {
    await database.$disconnect();
    rmSync(data, { recursive: true });
  });
  return database;
}

/** As a file would give them back. */
const rowsOf = (database) =>
  readAllRows(database, async (batches) => {
    const all = [];
    for await (const batch of batches) all.push(JSON.parse(JSON.stringify(batch)));
    return all;
  });

const TEXT = "it's é \\ 😀";
const SAMPLES = {
  String: TEXT,
  Int: 2 ** 31 - 1,
  Float: 0.25,
  BigInt: '9007199254740993',
  Boolean: true,
  DateTime: '9999-01-02T03:04:05.678Z',
  Bytes: 'AP8K',
};
/** All text is the same, so every reference holds. */
const rowInEveryTable = tables.map(({ name, columns }) => ({
  table: name,
  rows: [Object.fromEntries(Object.entries(columns).map(([column, type]) => [column, SAMPLES[type]]))],
}));

test('every column of every model goes from SQLite into this database, and back', async () => {
  expect(tables.map(({ name }) => name).sort()).toEqual(Object.keys(Prisma.ModelName).sort());
  const [source, target, back] = [await open(''), await open(), await open('')];
  await writeAllRows(source, rowInEveryTable);
  expect(await readAllRows(source, (batches) => writeAllRows(target, batches))).toBe(tables.length);
  expect(await target.passkey.findFirst()).toMatchObject({
    counter: 9007199254740993n,
    publicKey: new Uint8Array([0, 255, 10]),
  });
  await writeAllRows(back, await rowsOf(target));
  expect(await rowsOf(back)).toEqual(rowInEveryTable);
});

test('a long table with a key of two columns comes out whole', async () => {
  const database = await open();
  const [mailbox, account] = rowInEveryTable.map(({ rows }) => rows[0]);
  const mailboxes = ['a', 'B', 'c'].map((id) => ({ ...mailbox, id }));
  const accounts = mailboxes.map(({ id }) => ({ ...account, id, mailboxId: id, address: id, ssoSubject: null }));
  const rows = accounts.flatMap(({ id }) => Array.from({ length: 700 }, (_, at) => ({ accountId: id, hash: `${at}` })));
  await writeAllRows(database, [
    { table: 'Mailbox', rows: mailboxes },
    { table: 'Account', rows: accounts },
    { table: 'RecoveryCode', rows },
  ]);
  const read = (await rowsOf(database)).flatMap((batch) => (batch.table === 'RecoveryCode' ? batch.rows : []));
  expect(read.map((row) => JSON.stringify(row)).sort()).toEqual(rows.map((row) => JSON.stringify(row)).sort());
});

test('a write that fails leaves nothing, and a database with rows is refused', async () => {
  const database = await open();
  await expect(writeAllRows(database, [...rowInEveryTable, { table: 'Later', rows: [] }])).rejects.toThrow(/no table/);
  expect(await rowsOf(database)).toEqual([]);
  await writeAllRows(database, rowInEveryTable);
  await expect(writeAllRows(database, [])).rejects.toThrow(/not empty: its table Mailbox/);
});
