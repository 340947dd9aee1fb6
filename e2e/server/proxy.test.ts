import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { requireProgram } from '../programs.ts';
import { freePort, startCaddy, VISITOR } from './caddy.fixture.ts';
import { Client } from './client.fixture.ts';
import { letter, PASSWORD, Site } from './site.fixture.ts';

const program = requireProgram('caddy');
const credentials = { address: 'owner@example.org', password: PASSWORD };
const FORGED = { 'x-forwarded-for': '192.0.2.7' };

describe.skipIf(!program)('behind Caddy', () => {
  const site = new Site({ MAILHOUSE_TRUSTED_PROXIES: '127.0.0.1' });
  const tree = site.tree('owner');
  let caddy;
  let origin: string;
  let setCookie: string;
  let cookie: string;

  beforeAll(async () => {
    origin = `https://localhost:${await freePort()}`;
    Object.assign(site.env, { MAILHOUSE_URL: origin, MAILHOUSE_PORT: String(await freePort()) });
    site.addUser(credentials.address, tree);
    caddy = await startCaddy(program, await site.start());
    const answer = await caddy.ask('/api/trpc/session.signIn', { origin, ...FORGED }, credentials);
    [setCookie] = answer.resume().headers['set-cookie'];
    [cookie] = setCookie.split(';');
  });
  afterAll(async () => {
    caddy?.stop();
    await site.dispose();
  });

  test("the cookie is Secure, and the device has the visitor's own address", async () => {
    expect(setCookie).toMatch(/; HttpOnly; Secure; SameSite=Strict/);
    const answer = await caddy.ask('/api/trpc/account.get', { cookie });
    expect(answer.headers['strict-transport-security']).toBe('max-age=31536000');
    expect((await json(answer)).result.data.devices).toMatchObject([{ source: VISITOR }]);
  });

  test('only pages of the public origin are served, and not its plain HTTP twin', async () => {
    const statuses = [];
    for (const from of [origin, origin.replace('https', 'http'), 'https://localhost', 'null']) {
      statuses.push((await caddy.ask('/api/trpc/account.get', { cookie, origin: from })).resume().statusCode);
    }
    expect(statuses).toEqual([200, 403, 403, 403]);
  });

  test('an event arrives while its stream is still open', async () => {
    const stream = await caddy.ask('/api/trpc/sync.watch', { cookie, 'accept-encoding': 'gzip' });
    let text = '';
    stream.on('data', (chunk) => {
      text += chunk;
    });
    const pulled = await json(await caddy.ask('/api/trpc/sync.pull', { cookie }, {}));
    tree.write('inbox/1', letter('News'));
    const cursors = () => [...text.matchAll(/^data: \{"cursor":"(.*)"/gm)].map(([, cursor]) => cursor);
    const { cursor: before } = pulled.result.data;
    await expect.poll(() => cursors().some((cursor) => cursor !== before), { timeout: 15_000 }).toBe(true);
    expect(stream.headers['x-accel-buffering']).toBe('no');
    stream.destroy();
  });

  test("Caddy's log of a failed request has no address in it", async () => {
    await site.stop();
    expect((await caddy.ask('/api/trpc/sync.pull?input=Xanadu', { cookie })).resume().statusCode).toBe(502);
    await expect.poll(caddy.output).toContain('"status":502');
    expect(caddy.output()).not.toContain('Xanadu');
  });
});

test.each([
  ['', '127.0.0.1', false],
  ['10.0.0.0/8, ::1', '127.0.0.1', false],
  ['127.0.0.0/8', '192.0.2.7', true],
])('with "%s" trusted, a forwarded request is from %s', async (proxies, source, isSecure) => {
  const site = new Site({ MAILHOUSE_TRUSTED_PROXIES: proxies });
  onTestFinished(() => site.dispose());
  site.addUser(credentials.address);
  const client = new Client(await site.start());
  client.headers = { 'x-forwarded-for': '198.51.100.1, 192.0.2.7', 'x-forwarded-proto': 'https' };
  await client.api.session.signIn.mutate(credentials);
  expect((await client.api.account.get.query()).devices).toMatchObject([{ source }]);
  expect(client.setCookie.includes('Secure')).toBe(isSecure);
});
