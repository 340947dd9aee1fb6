import fastifyCookie from '@fastify/cookie';
import { type CreateFastifyContextOptions, fastifyTRPCPlugin } from '@trpc/server/adapters/fastify';
import Fastify, { type FastifyInstance, type FastifyRequest } from 'fastify';
import { COOKIE_SECONDS } from '../../identity/sessions/sessions.ts';
import type { Services } from '../../jobs/services.ts';
import type { Context } from '../trpc/procedures.ts';
import { appRouter } from '../trpc/router.ts';
import { serveDownloads } from './downloads.ts';
import { IMPORT_ROUTE, serveTransfers } from './import-export.ts';
import { serveMonitoring } from './monitoring.ts';
import { COMMON_HEADERS, isCrossOrigin } from './security-policy.ts';
import { serveUploads } from './uploads.ts';
import { serveWebApp } from './web-app.ts';

const SESSION_COOKIE = 'mailhouse_session';
/** Enough for any request but one that carries a draft. */
const SMALL_BODY = 4 * 1024 * 1024;
/** Longer than proxies keep an idle connection, so that none sends a request into one that is closing. */
const KEEP_ALIVE_MS = 130_000;

function tokenOf({ headers, cookies }: FastifyRequest): string | undefined {
  return /^Bearer +(mailhouse_\S*)$/i.exec(headers.authorization ?? '')?.[1] ?? cookies[SESSION_COOKIE];
}

export async function buildApp(services: Services, webDirectory: string): Promise<FastifyInstance> {
  const { origin, maxMessageBytes, trustedProxies } = services.settings;
  const bodyLimit = maxMessageBytes + SMALL_BODY;
  const app = Fastify({
    bodyLimit,
    trustProxy: trustedProxies.length > 0 && trustedProxies,
    keepAliveTimeout: KEEP_ALIVE_MS,
    forceCloseConnections: true,
    routerOptions: { maxParamLength: 2000 },
  });
  await app.register(fastifyCookie);

  app.addHook('onRequest', async (request, reply) => {
    reply.headers(COMMON_HEADERS);
    if (!request.routeOptions.url?.startsWith('/api/')) return;
    reply.header('cache-control', 'no-store');
    if (isCrossOrigin(request, origin)) {
      return reply.code(403).send('Requests from other sites are refused. Behind a proxy, set MAILHOUSE_URL.');
    }
    const length = request.headers['transfer-encoding'] ? bodyLimit : Number(request.headers['content-length'] ?? 0);
    if (length > bodyLimit && request.routeOptions.url !== IMPORT_ROUTE) {
      return reply.code(413).send(`The request is over ${maxMessageBytes} bytes (MAILHOUSE_MAX_MESSAGE_BYTES).`);
    }
    // A stranger must not be able to make the server hold a big body.
    if (length > SMALL_BODY && !(await services.sessions.accountOf(tokenOf(request)))) {
      return reply.code(401).send('Sign in before sending a large or chunked request.');
    }
  });

  const createContext = ({ req, res }: Pick<CreateFastifyContextOptions, 'req' | 'res'>): Context => ({
    services,
    source: req.ip,
    userAgent: req.headers['user-agent'],
    token: tokenOf(req),
    expectedAccount: req.headers['mailhouse-account']?.toString(),
    mailboxAddress:
      req.headers['mailhouse-mailbox']?.toString() ?? (req.query as { mailbox?: unknown }).mailbox?.toString(),
    setToken(token) {
      const secure = req.protocol === 'https' || (req.headers.origin ?? origin ?? '').startsWith('https:');
      const options = { path: '/', httpOnly: true, sameSite: 'strict', secure } as const;
      if (token) res.setCookie(SESSION_COOKIE, token, { ...options, maxAge: COOKIE_SECONDS });
      else res.clearCookie(SESSION_COOKIE, options);
    },
  });

  await serveMonitoring(app, services);
  await app.register(fastifyTRPCPlugin, {
    prefix: '/api/trpc',
    // A query may come by POST, which keeps a long input out of the address.
    trpcOptions: { router: appRouter, createContext, allowMethodOverride: true },
  });
  serveDownloads(app, createContext);
  await serveUploads(app, createContext);
  await serveTransfers(app, createContext);
  await serveWebApp(app, webDirectory);
  return app;
}
