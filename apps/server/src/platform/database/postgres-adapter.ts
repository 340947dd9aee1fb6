import { Socket } from 'node:net';
import { PrismaPg } from '@prisma/adapter-pg';
import { isDriverAdapterError, type SqlQuery, type SqlQueryable } from '@prisma/driver-adapter-utils';
import type { ClientConfig } from 'pg';
import { DatabaseUnreachable } from './unreachable.ts';

const CONNECT_MS = 10_000;
/** A network that drops packets reports nothing. The pool closes an idle connection long before this. */
const SILENCE_MS = 60_000;
/** SQLSTATE: a failed connection or sign-in, a lack of resources, a shutdown, and a standby in the primary's place. */
const AWAY = /^(?:08|28|3D|53|57P|25006)/;

export function connectionTo(url: string): ClientConfig {
  return {
    connectionString: url,
    fallback_application_name: 'mailhouse',
    connectionTimeoutMillis: CONNECT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: CONNECT_MS,
  };
}

function impatientSocket(): Socket {
  const socket = new Socket();
  return socket.setTimeout(SILENCE_MS, () => socket.destroy(new Error('the database does not answer')));
}

/** Only an error with an SQLSTATE is the database's own answer. */
function explain(error: unknown): never {
  const state = isDriverAdapterError(error) ? error.cause.originalCode : undefined;
  throw state === undefined || AWAY.test(state) ? new DatabaseUnreachable(error) : error;
}

/** PostgreSQL's text can't hold NUL, which a header or a relay's reply may. */
function storable(query: SqlQuery): SqlQuery {
  return { ...query, args: query.args.map((arg) => (typeof arg === 'string' ? arg.replaceAll('\0', '\uFFFD') : arg)) };
}

function guarded<T extends SqlQueryable>(queryable: T): T {
  const queryRaw = queryable.queryRaw.bind(queryable);
  const executeRaw = queryable.executeRaw.bind(queryable);
  queryable.queryRaw = (query) => queryRaw(storable(query)).catch(explain);
  queryable.executeRaw = (query) => executeRaw(storable(query)).catch(explain);
  return queryable;
}

/** A pool that takes whatever text SQLite takes, and has one error for every way of losing the database. */
export class PostgresAdapter extends PrismaPg {
  constructor(url: string) {
    super({ ...connectionTo(url), stream: impatientSocket });
  }

  override async connect(): ReturnType<PrismaPg['connect']> {
    const adapter = guarded(await super.connect());
    const startTransaction = adapter.startTransaction.bind(adapter);
    adapter.startTransaction = (level) => startTransaction(level).then(guarded, explain);
    return adapter;
  }
}
