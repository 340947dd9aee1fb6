import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { newDatabase, Postgres } from '../postgres.fixture.ts';
import { requireProgram } from '../programs.ts';
import { freePort } from '../server/caddy.fixture.ts';
import { Client } from '../server/client.fixture.ts';
import { deliver } from '../server/lmtp.fixture.ts';
import { letter, type Site } from '../server/site.fixture.ts';
import { OWNER, test } from './app.fixture.ts';

const caddyProgram = requireProgram('caddy');
test.skip(!caddyProgram || !requireProgram('postgres'), 'Caddy or PostgreSQL was not found');

/** With the configuration that docs/cluster.md gives. */
function startBalancer(origin: string, servers: [Site, Site]) {
  const page = readFileSync(join(import.meta.dirname, '../../docs/cluster.md'), 'utf8');
  const block = (/```caddyfile(.*?)```/s.exec(page)?.[1] ?? '')
    .replace('mail.example.org', origin)
    .replace(/10\.0\.0\.1(\d):7025/g, (_, number) => `127.0.0.1:${servers[number - 1].env.MAILHOUSE_PORT}`);
  const { directory } = servers[0];
  writeFileSync(join(directory, 'Caddyfile'), `{\nadmin off\ndefault_bind 127.0.0.1\n}\n${block}`);
  return spawn(caddyProgram, ['run'], { cwd: directory, env: { HOME: directory }, stdio: 'ignore' });
}

test('two servers: a change crosses over, and one is killed without loss', async ({ app, page, relay }) => {
  const postgres = await new Postgres().start();
  const origin = `http://127.0.0.1:${await freePort()}`;
  Object.assign(app.site.env, {
    MAILHOUSE_DATABASE_URL: newDatabase(postgres.url),
    MAILHOUSE_LEASE_SECONDS: '3',
    MAILHOUSE_LMTP_PORT: '0',
    MAILHOUSE_LOG_LEVEL: 'debug',
  });
  const servers: [Site, Site] = [app.site, app.site.peer()];
  let balancer: ReturnType<typeof spawn> | undefined;
  try {
    const files = { 'inbox/1': letter('Twin'), 'inbox/2': letter('Question'), 'kept/1': letter('Twin') };
    const tree = app.site.tree('owner', files);
    app.site.addUser(OWNER, tree);
    await Promise.all(servers.map((server) => server.start()));
    balancer = startBalancer(origin, servers);
    await expect(() => page.goto(origin)).toPass();
    await app.signIn();
    await expect(app.rows).toHaveCount(2);
    await app.sendAtOnce();
    const hasBrowser = ({ output }: Site) => output.includes('sync.pull');
    expect(servers.filter(hasBrowser)).toHaveLength(1);
    const [near, far] = hasBrowser(servers[0]) ? servers : servers.toReversed();

    const client = await Client.signedIn(far, OWNER);
    await deliver(far, letter('From afar'));
    await expect(app.row('From afar')).toBeVisible();
    await expect(app.notices).toContainText('New mail – Sender: From afar');
    const later = await client.send({ To: 'kim@example.net', Subject: 'Never' }, { at: Date.now() + 1e9 });
    await expect(page.getByRole('link', { name: 'Send queue: 1' })).toBeVisible();
    await client.api.outbox.cancel.mutate(later);
    await expect(page.getByRole('link', { name: 'Send queue: 1' })).toBeHidden();

    await app.row('Twin').click();
    await expect(app.message).toContainText('All about Twin');
    const scheduled = { To: 'kim@example.net', Fcc: '+outbox', Subject: 'Scheduled' };
    await client.at(near).send(scheduled, { at: Date.now() + 4000 });
    await near.stop('SIGKILL');
    expect(relay.received).toEqual([]);

    await app.button('Delete').click();
    const subjects = () => ['inbox', 'kept', 'trash', 'outbox'].map((folder) => tree.subjects(folder));
    await expect.poll(subjects).toEqual([['Question', 'From afar'], ['Twin'], ['Twin'], ['Scheduled']]);
    await deliver(far, letter('Afterwards'));
    await expect(app.row('Afterwards')).toBeVisible();
    await expect(app.notices).toContainText('New mail – Sender: Afterwards');

    await near.start();
    await app.row('Question').click();
    await app.button('Reply').click();
    await app.field('Message').fill('Still here.');
    await app.button('Send').click();
    await expect(app.notices).toContainText('Sent.');
    expect(relay.received.map(({ text }) => /^Subject: (.*)/m.exec(text)?.[1])).toEqual(['Scheduled', 'Re: Question']);

    await postgres.stop();
    await app.row('Afterwards').click();
    await page.keyboard.press('Delete');
    await expect(page.getByText("can't reach its database").first()).toBeVisible();
    await postgres.start();
    await expect.poll(() => tree.subjects('trash')).toEqual(['Twin', 'Afterwards']);
  } finally {
    balancer?.kill('SIGKILL');
    await Promise.all(servers.map((server) => server.stop('SIGKILL')));
    await postgres.dispose();
  }
});
