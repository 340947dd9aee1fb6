import Sqlite from 'libsql';

/** Lists of ids make a statement for each length, so there has to be an end. */
const MOST_STATEMENTS = 200;

interface Prepared {
  statement: Sqlite.Statement<[unknown[]]>;
  columns: string[];
  columnTypes: string[];
}

const toSql = (value: unknown) =>
  typeof value === 'boolean' ? BigInt(value) : value instanceof ArrayBuffer ? Buffer.from(value) : value;

const fromSql = (value: unknown) => (value instanceof Uint8Array ? new Uint8Array(value).buffer : value);

/**
 * A connection that keeps its SELECT statements. The stock client prepares each anew, which costs more than running
 * it, and leaves its memory to the garbage collector. Every request makes several.
 */
export class SqliteReader {
  #connection: Sqlite.Database | undefined;
  readonly #prepared = new Map<string, Prepared>();

  constructor(
    private readonly path: string,
    private readonly timeout: number,
  ) {}

  select(sql: string, args: readonly unknown[]) {
    const { statement, columns, columnTypes } = this.#prepared.get(sql) ?? this.#prepare(sql);
    const rows = (statement.all(args.map(toSql)) as unknown[][]).map((row) => row.map(fromSql));
    return { columns, columnTypes, rows };
  }

  #prepare(sql: string): Prepared {
    this.#connection ??= new Sqlite(this.path, { timeout: this.timeout });
    const statement = this.#connection.prepare<[unknown[]]>(sql).safeIntegers(true).raw(true);
    const columns = statement.columns();
    const prepared = {
      statement,
      columns: columns.map(({ name }) => name),
      columnTypes: columns.map(({ type }) => type ?? ''),
    };
    if (this.#prepared.size >= MOST_STATEMENTS) this.#prepared.clear();
    this.#prepared.set(sql, prepared);
    return prepared;
  }

  close(): void {
    this.#prepared.clear();
    this.#connection?.close();
    this.#connection = undefined;
  }
}
