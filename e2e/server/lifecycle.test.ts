import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { sharedCluster } from '../postgres.fixture.ts';
import { Client } from './client.fixture.ts';
import { letter, PASSWORD, Site } from './site.fixture.ts';

function newSite(env = {}) {
  const site = new Site(env);
  onTestFinished(() => site.dispose());
  return site;
}

test('only the printed link claims a new server, and only once', async () => {
  const site = await newSite().start();
  const token = /\/setup#(\S+)/.exec(site.output)?.[1] ?? '';
  const { setup, session } = new Client(site).api;
  const claim = (address, token) => setup.claim.mutate({ address, password: PASSWORD, token, mail: 'empty' });

  expect(await session.current.query()).toEqual({ account: null, needsSetup: true });
  for (const wrong of ['', token.slice(1)]) {
    await expect(claim('a@example.org', wrong)).rejects.toThrow(/not valid/);
    await expect(setup.offer.mutate({ token: wrong })).rejects.toThrow(/not valid/);
  }
  await expect(claim('nobody', token)).rejects.toThrow(/"nobody" is not an email address/);

  const both = await Promise.allSettled([claim('a@example.org', token), claim('b@example.org', token)]);
  expect(both.filter(({ status }) => status === 'fulfilled')).toMatchObject([{ value: { isAdmin: true } }]);
  await site.stop();
  await site.start();
  expect(site.output).not.toContain('/setup');
});

test('set-up mounts the tree that $MH names, and listing it writes nothing there', async () => {
  const site = newSite();
  const tree = site.tree('.', { 'inbox/4': letter('Old mail'), 'lists/a b/1': letter('Nested') }, '');
  site.env.MH = join(site.directory, 'other-profile');
  writeFileSync(site.env.MH, 'Path: Mail\n');
  const before = readdirSync(tree.path(''), { recursive: true });

  await site.start();
  const token = /#(\S+)/.exec(site.output)?.[1] ?? '';
  const client = new Client(site);
  expect(await client.api.setup.offer.mutate({ token })).toEqual({ root: tree.path('') });
  await client.api.setup.claim.mutate({ address: 'a@example.org', password: PASSWORD, token, mail: 'mount' });
  expect(await client.rows('lists/a b')).toMatchObject([{ subject: 'Nested' }]);
  await client.api.messages.view.query(await client.reference('Old mail'));
  expect(readdirSync(tree.path(''), { recursive: true })).toEqual(before);
});

test('SIGTERM stops it with a subscription open, and a sign-in outlasts the restart', async () => {
  const site = newSite();
  site.addUser('a@example.org');
  await site.start();
  const client = await Client.signedIn(site, 'a@example.org');
  await client.rows();
  const watching = await client.fetch('/api/trpc/sync.watch');
  const ended = watching.text().catch(() => '');
  expect(await site.stop(), site.output).toBe(0);
  await ended;
  expect(site.output).not.toMatch(/Error/);

  await site.start();
  expect(await (await client.fetch('/healthz')).json()).toEqual({ status: 'ok' });
  expect((await client.api.session.current.query()).account?.address).toBe('a@example.org');
});

test('user add names what is wrong, and leaves no tree behind', () => {
  const site = newSite();
  const broken = site.tree('broken', {}, 'Editor: vi\nno colon here\n');
  expect(() => site.addUser('a@example.org', broken)).toThrow(`${broken.profile}:3`);
  expect(existsSync(join(site.data, 'mail'))).toBe(false);
  expect(site.addUser('a@example.org')).toMatch(/^Added a@example.org, with the mail in .*Mail\n$/);
  expect(() => site.addUser('A@example.org')).toThrow(/already an account/);
  expect(readdirSync(join(site.data, 'mail'))).toHaveLength(1);
});

test('a bad setting or a port in use is named', async () => {
  await expect(newSite({ MAILHOUSE_PORT: 'http' }).start()).rejects.toThrow(/MAILHOUSE_PORT must be a whole number/);
  await expect(newSite({ MAILHOUSE_SMTP_URL: 'relay' }).start()).rejects.toThrow(/MAILHOUSE_SMTP_URL must be an smtp/);
  const { env } = await newSite().start();
  await expect(newSite({ MAILHOUSE_PORT: env.MAILHOUSE_PORT }).start()).rejects.toThrow(/can't listen on 127.0.0.1/);
});

test.skipIf(sharedCluster)('a second server on one SQLite database is refused', async () => {
  const site = await newSite().start();
  for (const env of [{}, { MAILHOUSE_CACHE: join(site.directory, 'cache') }]) {
    await expect(site.peer(env).start()).rejects.toThrow(/another server is using .* only with PostgreSQL/);
  }
});
