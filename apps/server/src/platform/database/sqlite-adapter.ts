import { pathToFileURL } from 'node:url';
import { PrismaLibSql } from '@prisma/adapter-libsql';

type Config = Parameters<PrismaLibSql['createClient']>[0];
type Client = ReturnType<PrismaLibSql['createClient']>;

/**
 * As shipped, each transaction takes the connection away and leaves it to the garbage collector, which runs
 * a busy server out of descriptors. The adapter already holds a mutex from BEGIN to the end of a
 * transaction, so one connection can serve them all and no other statement gets in between.
 */
export class SqliteAdapter extends PrismaLibSql {
  constructor(path: string) {
    super({ url: pathToFileURL(path).href, timeout: 5000, intMode: 'bigint' });
  }

  override createClient(config: Config): Client {
    const client = super.createClient(config);
    client.transaction = async () => {
      await client.execute('BEGIN IMMEDIATE');
      // A script rolls back whatever is still open at its end, as after a COMMIT that failed.
      const end = (statement: string) => client.executeMultiple(statement);
      const refuse = () => Promise.reject(new Error('Prisma runs single statements in a transaction'));
      return {
        execute: (statement) => client.execute(statement),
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
