import { access, constants } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Services } from '../../jobs/services.ts';
import { log, logFault } from '../../platform/log/log.ts';
import { INTERNAL_FAULT } from '../../platform/log/shown-error.ts';
import { hashOf } from '../../platform/secrets/tokens.ts';
import { appRouter } from '../trpc/router.ts';

/** A probe gets its answer even from a server whose database or volume hangs. */
const HEALTH_MS = 3000;

/** Only names that the server chose: an address may hold a token, a folder's name or the words of a search. */
function routeOf({ routeOptions: { url = 'other' }, params }: FastifyRequest): string {
  if (!url.startsWith('/api/trpc/')) return url;
  const names = String(Object.values(params ?? {})[0]).split(',');
  if (!names.every((name) => Object.hasOwn(appRouter._def.procedures, name))) return 'other';
  return new Set(names).size > 1 ? 'batch' : (names[0] ?? 'other');
}

async function isHealthy({ accounts, settings }: Services): Promise<boolean> {
  const checks = Promise.all([accounts.exist(), access(settings.data, constants.W_OK)]).catch(logFault);
  return (await Promise.race([checks, setTimeout(HEALTH_MS, undefined, { ref: false })])) !== undefined;
}

/** Logs and counts requests, and serves `/healthz` and `/metrics`. */
export async function serveMonitoring(app: FastifyInstance, services: Services): Promise<void> {
  const { metricsToken } = services.settings;
  const metrics = metricsToken ? (await import('./metrics.ts')).createMetrics(services) : undefined;

  app.addHook('onResponse', async (request, reply) => {
    const { statusCode: status, elapsedTime } = reply;
    const route = routeOf(request);
    const fields = { method: request.method, route, status, ms: Math.round(elapsedTime), source: request.ip };
    log(status >= 500 ? 'request-failed' : 'request', fields);
    const isSubscription = String(reply.getHeader('content-type')).startsWith('text/event-stream');
    if (!isSubscription) metrics?.requests.observe({ route, status }, elapsedTime / 1000);
  });
  app.setErrorHandler((error, _, reply) => {
    const status = error instanceof Error && 'statusCode' in error ? Number(error.statusCode) : 500;
    if (status < 500) return reply.send(error);
    logFault(error);
    return reply.code(500).type('text/plain').send(INTERNAL_FAULT);
  });

  app.get('/healthz', async (_, reply) => {
    reply.header('cache-control', 'no-store');
    return (await isHealthy(services)) ? { status: 'ok' } : reply.code(503).send({ status: 'unavailable' });
  });
  app.get('/metrics', async ({ headers }, reply) => {
    reply.header('cache-control', 'no-store');
    if (!metrics || !metricsToken) return reply.code(404).send('Metrics are off until MAILHOUSE_METRICS_TOKEN is set.');
    const given = /^Bearer +(.*)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
    if (hashOf(given) !== hashOf(metricsToken)) {
      return reply
        .code(401)
        .header('www-authenticate', 'Bearer')
        .send('Send MAILHOUSE_METRICS_TOKEN as a bearer token.');
    }
    return reply.type(metrics.registry.contentType).send(await metrics.registry.metrics());
  });
}
