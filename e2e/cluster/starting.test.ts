import { execFileSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../apps/server/src/platform/database/open-database.ts';
import { installed } from '../../apps/server/src/platform/settings/installed.ts';
import { newDatabase } from '../postgres.fixture.ts';
import { Client } from '../server/client.fixture.ts';
import { deliver } from '../server/lmtp.fixture.ts';
import { codeOf, confirmedClient } from '../server/people.fixture.ts';
import { OWNER, sender } from '../server/sender.fixture.ts';
import { letter, MAILHOUSE, PASSWORD, Site } from '../server/site.fixture.ts';
import { subjectsAt } from './pair.fixture.ts';

test('servers that start together on nothing share their keys and one set-up, and keep a misfit out', async () => {
  const first = new Site();
  const second = first.peer();
  onTestFinished(async () => {
    await second.stop('SIGKILL');
    await first.dispose();
  });
  await Promise.all([first.start(), second.start()]);
  const [one, two] = [new Client(first), new Client(second)];
  const [tokenOne, tokenTwo] = [first, second].map(({ output }) => /\/setup#(\S+)/.exec(output)?.[1]);
  expect(await one.api.setup.offer.mutate({ token: tokenTwo })).toEqual({});
  const claim = ({ api }, address, token) =>
    api.setup.claim.mutate({ address, password: PASSWORD, token, mail: 'empty' });
  const claims = await Promise.allSettled([
    claim(one, 'a@example.org', tokenTwo),
    claim(two, 'b@example.org', tokenOne),
  ]);
  expect(claims.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  const admin = one.cookie ? one : two;
  expect(await admin.at(first).api.push.get.query()).toEqual(await admin.at(second).api.push.get.query());

  const elsewhere = first.peer({ MAILHOUSE_DATA: join(first.directory, 'elsewhere') });
  await expect(elsewhere.start()).rejects.toThrow(/another secret.key .* same data directory/);

  const later = join(first.directory, 'migrations');
  cpSync(installed.migrations, later, { recursive: true });
  writeFileSync(join(later, 'postgresql/999-more.sql'), 'CREATE TABLE "More" ("id" TEXT);');
  const upgrade = () => openDatabase({ data: first.data, databaseUrl: first.env.MAILHOUSE_DATABASE_URL }, later);
  await expect(upgrade()).rejects.toThrow(/an older server is using it/);
  expect(await Promise.all([first.stop(), second.stop()])).toEqual([0, 0]);
  await (await upgrade()).$disconnect();
  await expect(first.start()).rejects.toThrow(/the database is of version \d+, .* run the newer release/);
});

test('db copy moves an installation that has been in use', async () => {
  const env = { MAILHOUSE_DATABASE_URL: '', MAILHOUSE_LMTP_PORT: '0' };
  const { site, tree, client, relay, queue } = await sender({ files: { 'inbox/1': letter('Asleep') }, env });
  const { api } = client;
  const far = Date.now() + 1e9;
  await deliver(site, letter('Question'));
  const origin = { kind: 'reply', message: await client.reference('Question') };
  const scheduled = await client.send({ To: 'kim@example.net', Subject: 'Answer' }, { at: far, origin });
  const asleep = await client.reference('Asleep');
  const snooze = { id: 'snooze-once', type: 'refile', messages: [asleep], to: 'snoozed', wakeAt: far };
  await client.apply(snooze);
  await api.preferences.setIdentities.mutate({ identities: [{ name: 'Zoë', address: OWNER, signature: '😀' }] });
  await api.search.save.mutate({ name: 'Open', query: 'is:unread' });
  const { account } = (await confirmedClient(site, OWNER)).api;
  const { secret } = await account.startTotp.mutate();
  await account.finishTotp.mutate({ secret, code: codeOf(secret) });
  const state = async ({ api }) => [
    await api.preferences.get.query(),
    await api.outbox.list.query(),
    await api.delivery.news.query(),
    await api.messages.wakeTime.query({ ...asleep, folder: 'snoozed' }),
    await api.sync.push.mutate({ operations: [{ ...snooze, to: 'not-again' }] }),
  ];
  const signIn = async (steps) => {
    const fresh = new Client(site);
    await fresh.api.session.signIn.mutate({ address: OWNER, password: PASSWORD, code: codeOf(secret, steps) });
    return fresh;
  };
  const before = await state(client);

  const copy = () => execFileSync(MAILHOUSE, ['db', 'copy'], { env: site.env, encoding: 'utf8', stdio: 'pipe' });
  expect(copy).toThrow(/set MAILHOUSE_DATABASE_URL/);
  site.env.MAILHOUSE_DATABASE_URL = newDatabase();
  expect(copy).toThrow(/a server is using .* stop it first/);
  await site.stop();
  expect(copy()).toMatch(/^Copied \d+ rows from .*mailhouse.db to postgres:\/\/127.0.0.1/);
  expect(copy).toThrow(/not empty/);

  await site.start();
  expect(site.stored()).toContain('Zoë');
  expect(await state(client)).toEqual(before);
  await (await signIn(1)).api.outbox.sendNow.mutate(scheduled);
  await queue().toEqual([]);
  expect([subjectsAt(relay), tree.subjects('snoozed')]).toEqual([['Answer'], ['Asleep']]);
  expect(tree.read('inbox/2')).toMatch(/^Replied: /);
});
