import { setTimeout } from 'node:timers/promises';
import { MailhouseError } from '@mailhouse/core/errors';
import pg from 'pg';
import { log, logFault } from '../log/log.ts';
import { connectionTo } from './postgres-adapter.ts';

const CHANNEL = 'mailhouse';
/** Each running server holds a shared advisory lock on this number and the fingerprint of its key. */
const PRESENCE = 7025;
const PROBE_MS = 5000;
const ANSWER_MS = 10_000;
const RECONNECT_MS = 1000;

/** Of the keys of the servers that are running on this database. */
export async function runningFingerprints(client: pg.Client): Promise<number[]> {
  const { rows } = await client.query<{ objid: number }>(
    `SELECT objid FROM pg_locks JOIN pg_database ON pg_database.oid = database
     WHERE locktype = 'advisory' AND classid = ${PRESENCE} AND objsubid = 2 AND datname = current_database()`,
  );
  return rows.map(({ objid }) => objid);
}

interface Listener {
  heard(payload: string): void;
  /** The connection is back. What was sent meanwhile, in either direction, is lost. */
  resumed(): void;
}

/** LISTEN and NOTIFY on a connection of their own, which is made again whenever it fails. */
export class PostgresChannel {
  #client: pg.Client | undefined;
  #probeTimer: NodeJS.Timeout | undefined;
  /** A set, so that a burst of one signal costs one notification. */
  readonly #unsent = new Set<string>();
  #sending: Promise<void> | undefined;
  #isClosed = false;

  constructor(
    private readonly url: string,
    private readonly fingerprint: number,
    private readonly listener: Listener,
  ) {}

  async open(): Promise<void> {
    const client = await this.#connect();
    if ((await runningFingerprints(client)).some((other) => other !== this.fingerprint)) {
      await client.end();
      const advice = 'all servers need the same data directory (MAILHOUSE_DATA)';
      throw new MailhouseError('refused', `a server with another secret.key is using this database; ${advice}`);
    }
    this.#client = client;
    // A connection that only listens would never learn that the network had dropped it.
    this.#probeTimer = setInterval(() => this.#flush(), PROBE_MS).unref();
  }

  send(payload: string): void {
    if (!this.#client) return;
    this.#unsent.add(payload);
    this.#flush();
  }

  #flush(): void {
    const client = this.#client;
    if (!client || this.#sending) return;
    const payloads = [...this.#unsent];
    this.#unsent.clear();
    this.#sending = client
      .query(`SELECT pg_notify('${CHANNEL}', payload) FROM unnest($1::text[]) AS payload`, [payloads])
      .catch(() => this.#lose(client))
      .then(() => {
        this.#sending = undefined;
        if (this.#unsent.size > 0) this.#flush();
      });
  }

  async #connect(): Promise<pg.Client> {
    const client = new pg.Client({ ...connectionTo(this.url), query_timeout: ANSWER_MS });
    client.on('error', () => this.#lose(client));
    client.on('notification', ({ payload = '' }) => {
      try {
        this.listener.heard(payload);
      } catch (error) {
        logFault(error);
      }
    });
    try {
      await client.connect();
      await client.query(`SELECT pg_advisory_lock_shared(${PRESENCE}, ${this.fingerprint}); LISTEN ${CHANNEL}`);
      return client;
    } catch (error) {
      void client.end();
      throw error;
    }
  }

  #lose(client: pg.Client): void {
    if (client !== this.#client) return;
    this.#client = undefined;
    void client.end();
    log('database-lost', {});
    void this.#reconnect();
  }

  async #reconnect(): Promise<void> {
    let client: pg.Client | undefined;
    while (!client && !this.#isClosed) {
      await setTimeout(RECONNECT_MS);
      client = await this.#connect().catch(() => undefined);
    }
    if (this.#isClosed) return client?.end();
    this.#client = client;
    log('database-back', {});
    this.listener.resumed();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearInterval(this.#probeTimer);
    while (this.#sending) await this.#sending;
    const client = this.#client;
    this.#client = undefined;
    await client?.end();
  }
}
