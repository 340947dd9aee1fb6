import { pathToFileURL } from 'node:url';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import { SqliteReader } from './sqlite-reader.ts';

type Config = Parameters<PrismaLibSql['createClient']>[0];
type Client = ReturnType<PrismaLibSql['createClient']>;
type Statement = Parameters<Awaited<ReturnType<Client['transaction']>>['execute']>[0];

const BUSY_MS = 5000;

/**
 * As shipped, each transaction takes the connection away and leaves it to the garbage collector, which runs
 * a busy server out of descriptors. The adapter already holds a mutex from BEGIN to the end of a
 * transaction, so one connection can serve them all and no other statement gets in between.
 */
export class SqliteAdapter extends PrismaLibSql {
  constructor(private readonly path: string) {
    super({ url: pathToFileURL(path).href, timeout: BUSY_MS, intMode: 'bigint' });
  }

  override createClient(config: Config): Client {
    const client = super.createClient(config);
    const [execute, close] = [client.execute.bind(client), client.close.bind(client)];
    const reader = new SqliteReader(this.path, BUSY_MS);
    // Outside a transaction, all that has been written is committed, and so another connection reads the same.
    client.execute = async (statement: Statement) =>
      typeof statement === 'object' && /^\s*SELECT\b/.test(statement.sql) && Array.isArray(statement.args)
        ? // The adapter uses a row only as an array, and nothing else of the result.
          (reader.select(statement.sql, statement.args) as unknown as Awaited<ReturnType<Client['execute']>>)
        : execute(statement);
    client.close = () => {
      reader.close();
      close();
    };
    client.transaction = async () => {
      await execute('BEGIN IMMEDIATE');
      // A script rolls back whatever is still open at its end, as after a COMMIT that failed.
      const end = (statement: string) => client.executeMultiple(statement);
      const refuse = () => Promise.reject(new Error('Prisma runs single statements in a transaction'));
      return {
        execute: (statement) => execute(statement),
        commit: () => end('COMMIT'),
        rollback: () => end('ROLLBACK'),
        batch: refuse,
        executeMultiple: refuse,
        close: () => {},
        closed: false,
      };
    };
    return client;
  }
}
