import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fastifyStatic from '@fastify/static';
import { MailhouseError } from '@mailhouse/core/errors';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { mailFramePolicy, pagePolicy, WORKER_POLICY } from './security-policy.ts';

const PAGES = { '/': 'index.html', '/setup': 'setup.html', '/link': 'link.html', '/sso': 'sso.html' };

function sendPage(reply: FastifyReply, html: string, policy: string) {
  return reply
    .headers({ 'content-security-policy': policy, 'cache-control': 'no-cache' })
    .type('text/html; charset=utf-8')
    .send(html);
}

/** Serves the static export in `directory`. */
export async function serveWebApp(app: FastifyInstance, directory: string): Promise<void> {
  if (!existsSync(join(directory, PAGES['/']))) {
    throw new MailhouseError('missing', 'the web app is not built; run "npm run build"');
  }
  const read = (file: string) => readFileSync(join(directory, file), 'utf8');

  for (const [path, file] of Object.entries(PAGES)) {
    const html = read(file);
    const policy = pagePolicy(html);
    app.get(path, (_, reply) => sendPage(reply, html, policy));
  }

  // A frame made with srcdoc would inherit the app's policy; one with an address has its own.
  const frame = read('mail-frame.html');
  app.get('/mail-frame', (_, reply) => sendPage(reply, frame, mailFramePolicy(false)));
  app.get('/mail-frame/remote', (_, reply) =>
    sendPage(reply.header('referrer-policy', 'no-referrer'), frame, mailFramePolicy(true)),
  );

  await app.register(fastifyStatic, {
    root: directory,
    index: false,
    preCompressed: true,
    cacheControl: false,
    allowedPath: (path) => !path.endsWith('.html'),
  });
  app.addHook('onSend', async (request, reply) => {
    if (/^\/sw\.js(?:\?|$)/.test(request.url))
      reply.headers({ 'content-security-policy': WORKER_POLICY, 'cache-control': 'no-cache' });
    // These files have their hash in their name.
    const isImmutable = request.url.startsWith('/_next/static/') && reply.statusCode === 200;
    if (isImmutable) reply.header('cache-control', 'public, max-age=31536000, immutable');
  });
}
