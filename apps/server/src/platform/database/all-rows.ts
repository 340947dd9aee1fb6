import { MailhouseError } from '@mailhouse/core/errors';
import type { Prisma } from './generated/client.ts';
import { tables } from './generated/tables.ts';
import type { Database } from './open-database.ts';

const BATCH_ROWS = 1000;
const WHOLE_DATABASE = { isolationLevel: 'Serializable', maxWait: 30_000, timeout: 24 * 3600 * 1000 } as const;

type Row = Record<string, unknown>;

/** Rows of one table as plain JSON, the same from either dialect: times in ISO form, bytes in base64. */
export interface Batch {
  table: string;
  rows: Row[];
}

interface Table {
  name: string;
  key: readonly string[];
  columns: Record<string, string>;
}

/** What the delegate of every model has. */
interface Delegate {
  findMany(query: object): Promise<Row[]>;
  createMany(query: { data: Row[] }): Promise<{ count: number }>;
  count(): Promise<number>;
}

const delegateOf = (client: Prisma.TransactionClient, { name }: Table): Delegate =>
  Reflect.get(client, name.charAt(0).toLowerCase() + name.slice(1));

function toJson(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  return typeof value === 'bigint' ? String(value) : value;
}

/** Prisma takes a time as text. */
function fromJson(value: unknown, type: string | undefined): unknown {
  if (typeof value !== 'string') return value;
  if (type === 'Bytes') return Buffer.from(value, 'base64');
  return type === 'BigInt' ? BigInt(value) : value;
}

const mapped = (row: Row, change: (value: unknown, column: string) => unknown): Row =>
  Object.fromEntries(Object.entries(row).map(([column, value]) => [column, change(value, column)]));

/** The rows past `last` in the order of the key, in a form that the key's index can serve. */
function past(last: Row, [column = '', ...rest]: readonly string[]): object {
  const greater = { [column]: { gt: last[column] } };
  return rest.length === 0 ? greater : { [column]: { gte: last[column] }, OR: [greater, past(last, rest)] };
}

async function* batchesOf(client: Prisma.TransactionClient): AsyncGenerator<Batch> {
  for (const table of tables) {
    const orderBy = table.key.map((column) => ({ [column]: 'asc' }));
    for (let where = {}; ; ) {
      const rows = await delegateOf(client, table).findMany({ where, orderBy, take: BATCH_ROWS });
      const last = rows.at(-1);
      if (!last) break;
      yield { table: table.name, rows: rows.map((row) => mapped(row, toJson)) };
      where = past(last, table.key);
    }
  }
}

/**
 * Lends every row of the model as it was at one moment, each table after those that it refers to.
 * SQLite's writers wait meanwhile, so `use` should only put the rows somewhere.
 */
export function readAllRows<T>(database: Database, use: (batches: AsyncIterable<Batch>) => Promise<T>): Promise<T> {
  return database.$transaction((client) => use(batchesOf(client)), WHOLE_DATABASE);
}

/** Fills an empty database with what `readAllRows` gave, wholly or not at all. Returns how many rows that was. */
export function writeAllRows(database: Database, batches: AsyncIterable<Batch> | Iterable<Batch>): Promise<number> {
  return database.$transaction(async (client) => {
    // All that a server leaves in a database that nobody has set up.
    await client.link.deleteMany({ where: { kind: 'setup' } });
    for (const table of tables) {
      if ((await delegateOf(client, table).count()) === 0) continue;
      throw new MailhouseError('refused', `the database is not empty: its table ${table.name} has rows`);
    }
    let written = 0;
    for await (const { table: name, rows } of batches) {
      const table: Table | undefined = tables.find((each) => each.name === name);
      if (!table) throw new MailhouseError('invalid', `this Mailhouse has no table ${name}`);
      const data = rows.map((row) => mapped(row, (value, column) => fromJson(value, table.columns[column])));
      written += (await delegateOf(client, table).createMany({ data })).count;
    }
    return written;
  }, WHOLE_DATABASE);
}
