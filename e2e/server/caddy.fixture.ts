import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import type { Site } from './site.fixture.ts';

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Where the requests come from. Caddy's own come from 127.0.0.1. */
export const VISITOR = '127.0.0.2';

/** Caddy on the loopback before a site, at its MAILHOUSE_URL, with deploy/Caddyfile and an authority of its own. */
export async function startCaddy(program: string, site: Site) {
  const { MAILHOUSE_URL: origin, MAILHOUSE_PORT: port } = site.env;
  const own = [
    'admin off',
    'local_certs',
    'skip_install_trust',
    'auto_https disable_redirects',
    'default_bind 127.0.0.1',
  ];
  const shipped = readFileSync(join(import.meta.dirname, '../../deploy/Caddyfile'), 'utf8');
  writeFileSync(join(site.directory, 'Caddyfile'), shipped.replace('{', `{\n${own.join('\n')}`));
  const env = { HOME: site.directory, MAILHOUSE_URL: origin, UPSTREAM: `127.0.0.1:${port}` };
  const caddy = spawn(program, ['run'], { cwd: site.directory, env });
  let output = '';
  caddy.stderr.on('data', (chunk) => {
    output += chunk;
  });
  const authority = join(site.directory, '.local/share/caddy/pki/authorities/local/root.crt');

  const ask = async (path: string, headers = {}, input?: object): Promise<IncomingMessage> => {
    const options = { ca: readFileSync(authority), localAddress: VISITOR, family: 4, agent: false };
    const body = input && { method: 'POST', headers: { 'content-type': 'application/json', ...headers } };
    const sent = request(new URL(path, origin), { ...options, headers, ...body }).end(JSON.stringify(input));
    return (await once(sent, 'response'))[0];
  };
  const health = async () => (existsSync(authority) ? (await ask('/healthz')).resume().statusCode : output);
  const stop = () => void caddy.kill('SIGKILL');
  try {
    await vi.waitFor(async () => expect(await health()).toBe(200), 30_000);
  } catch (error) {
    stop();
    throw error;
  }
  return { ask, stop, output: () => output };
}
