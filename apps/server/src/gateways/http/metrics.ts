import { statfs } from 'node:fs/promises';
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { EntryState } from '../../jobs/outbox/entry.ts';
import type { Services } from '../../jobs/services.ts';
import { eventCounts, logFault } from '../../platform/log/log.ts';

const OPEN_STATES: EntryState[] = ['waiting', 'sending', 'failed', 'uncertain'];

/** Totals only: no label names an account, an address or a folder. */
export function createMetrics({ database, settings }: Services) {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });

  /** A figure that can't be had is left out, so that the rest still arrive while the database is away. */
  function gauge(name: string, help: string, read: () => Promise<number | Record<string, number>>): void {
    new Gauge({
      name: `mailhouse_${name}`,
      help,
      labelNames: ['state'],
      registers,
      async collect() {
        const value = await read().catch(logFault);
        this.reset();
        if (typeof value === 'number') this.set(value);
        else for (const [state, count] of Object.entries(value ?? {})) this.set({ state }, count);
      },
    });
  }

  gauge('accounts', 'Accounts.', async () => ({
    enabled: await database.account.count({ where: { isDisabled: false } }),
    disabled: await database.account.count({ where: { isDisabled: true } }),
  }));
  gauge('outbox_messages', 'Messages that have not gone.', async () => {
    const groups = await database.outboxEntry.groupBy({ by: ['state'], _count: true });
    return Object.fromEntries(
      OPEN_STATES.map((each) => [each, groups.find(({ state }) => state === each)?._count ?? 0]),
    );
  });
  gauge('fetch_sources', 'Accounts elsewhere that mail is fetched from.', async () => ({
    working: await database.fetchSource.count({ where: { problem: null } }),
    failing: await database.fetchSource.count({ where: { problem: { not: null } } }),
  }));
  gauge('data_free_bytes', 'Space left for the data directory.', async () => {
    const { bavail, bsize } = await statfs(settings.data);
    return bavail * bsize;
  });
  new Counter({
    name: 'mailhouse_events_total',
    help: 'Events of the log, whatever its level.',
    labelNames: ['event'],
    registers,
    collect() {
      this.reset();
      for (const [event, count] of eventCounts) this.inc({ event }, count);
    },
  });
  const requests = new Histogram({
    name: 'mailhouse_request_duration_seconds',
    help: 'Requests, without subscriptions.',
    labelNames: ['route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers,
  });
  return { registry, requests };
}
