import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { deliver } from './lmtp.fixture.ts';
import { inMailbox, share, withServices } from './membership.fixture.ts';
import { backdate, status, user } from './people.fixture.ts';
import { Relay } from './relay.fixture.ts';
import { patiently } from './sender.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const [TEAM, KIM, LEE, MAX] = ['team', 'kim', 'lee', 'max'].map((name) => `${name}@example.org`);
const LATER = { at: Date.now() + 1e9 };

const relay = new Relay();
const site = new Site({ MAILHOUSE_LMTP_PORT: '0', MAILHOUSE_LEASE_SECONDS: '3' });
const tree = site.tree('team', { 'inbox/1': letter('First'), 'done/.keep': '' });
let kimAtHome: Client;
let kim: Client;
let lee: Client;

beforeAll(async () => {
  site.env.MAILHOUSE_SMTP_URL = (await relay.start()).url;
  for (const address of [KIM, LEE, MAX]) site.addUser(address);
  await share(site, TEAM, { [KIM]: 'member', [LEE]: 'member', [MAX]: 'member' }, tree);
  await withServices(site, async ({ addresses }) =>
    addresses.setExtras(await addresses.mailboxWith(TEAM), ['help@example.org']),
  );
  kimAtHome = await Client.signedIn(await site.start(), KIM);
  await kimAtHome.api.preferences.setUndoSeconds.mutate({ seconds: 0 });
  kim = inMailbox(site, kimAtHome, TEAM);
  lee = inMailbox(site, await Client.signedIn(site, LEE), 'Help@Example.org');
});
afterAll(async () => {
  await site.dispose();
  await relay.stop();
});

const queueOf = (client: Client) => expect.poll(() => client.api.outbox.list.query(), patiently);

test("a mailbox's mail, news and applied operations are the same for every member, and stay out of their own", async () => {
  expect(await deliver(site, letter('Second'), ['help+tag@example.org'])).toEqual([250]);
  const move = { id: 'one and the same', type: 'refile', messages: [await lee.reference('Second')], to: 'done' };
  await kim.apply(move);
  await kim.apply({ type: 'refile', messages: [await kim.reference('Second', 'done')], to: 'inbox' });
  await lee.apply(move);
  expect([tree.subjects('inbox'), tree.subjects('done')]).toEqual([['First', 'Second'], []]);
  expect((await lee.api.delivery.news.query()).arrivals).toMatchObject({ total: 1 });
  expect([await kimAtHome.rows(), (await kimAtHome.api.delivery.news.query()).arrivals]).toEqual([[], null]);
  expect(await inMailbox(site, kimAtHome, KIM).rows()).toEqual([]);
});

test("a member sends as the mailbox, and it counts against that member's own limit", async () => {
  await expect(kim.send({ From: KIM, To: 'far@example.net' })).rejects.toThrow(/not one of/);
  await expect(kimAtHome.send({ From: TEAM, To: 'far@example.net' })).rejects.toThrow(/not one of/);
  await kim.send({ To: 'far@example.net', Subject: 'From us', Fcc: '+done' });
  await queueOf(lee).toEqual([]);
  expect(relay.received.splice(0)).toMatchObject([{ from: TEAM }]);
  expect(tree.subjects('done')).toEqual(['From us']);
  const sent = async (client: Client) => (await client.api.account.usage.query()).sending.used;
  expect([await sent(kimAtHome), await sent(lee)]).toEqual([1, 0]);
});

test('what was scheduled by someone who has since left goes only when a member sends it', async () => {
  const max = inMailbox(site, await Client.signedIn(site, MAX), TEAM);
  const entries = [];
  for (const [Subject, client] of Object.entries({ Lee: lee, Max: max })) {
    entries.push(await client.send({ To: 'far@example.net', Subject }, LATER));
  }
  await share(site, TEAM, { [LEE]: 'reader' });
  await user(site, 'remove', MAX, '--delete-mail');
  backdate(site, 'OutboxEntry', 'dueAt');
  const failed = { state: 'failed', problem: expect.stringContaining('no longer a member') };
  await queueOf(kim).toMatchObject([failed, failed]);
  expect(relay.received).toEqual([]);
  for (const { id } of entries) await kim.api.outbox.sendNow.mutate({ id });
  await queueOf(kim).toEqual([]);
  expect(relay.received).toHaveLength(2);
});

test("a subscription tells of the mailbox's changes, and ends with the membership", async () => {
  const { body } = await lee.fetch('/api/trpc/sync.watch');
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let text = '';
  const readUntil = async (pattern?: RegExp) => {
    for (let next; !pattern?.test(text) && !next?.done; text += next.value ?? '') next = await reader.read();
  };
  await readUntil(/(?:^data:.*){2}/ms);
  await deliver(site, letter('Third'), [TEAM]);
  await readUntil(/"cursor"/);
  await share(site, TEAM, { [LEE]: null });
  await readUntil();
  expect(text).toMatch(/"cursor".*"httpStatus":403/s);
  await expect(lee.rows()).rejects.toMatchObject(status(403));
  await Object.assign(lee, { headers: {} }).rows();
});

test("an address is given out once, a shared one signs nobody in, and an account's own mailbox is not shared", async () => {
  await expect(user(site, 'add', TEAM, '--password-stdin')).rejects.toThrow(/already a shared mailbox/);
  await expect(user(site, 'set', KIM, '--add-address', 'help@example.org')).rejects.toThrow(/belongs to team@/);
  await expect(Client.signedIn(site, TEAM)).rejects.toMatchObject(status(401));
  await expect(share(site, KIM, { [LEE]: 'reader' })).rejects.toThrow(/that account's alone/);
  await withServices(site, async ({ addresses }) => {
    const claim = async (address) => addresses.setExtras(await addresses.mailboxWith(address), ['wanted@example.org']);
    const outcomes = await Promise.allSettled([KIM, LEE].map(claim));
    expect(outcomes.flatMap(({ reason }) => reason?.message ?? [])).toEqual([
      expect.stringContaining('already belongs'),
    ]);
  });
});

test('a backup has a mailbox that no account owns, and its members', async () => {
  const copy = new Site();
  const backup = join(copy.directory, 'backup');
  try {
    expect(await site.run(['backup', backup])).toMatchObject({ status: 0 });
    expect(await copy.run(['restore', backup])).toMatchObject({ status: 0, output: expect.stringContaining(TEAM) });
    expect(await inMailbox(await copy.start(), kimAtHome, TEAM).rows()).toHaveLength(tree.subjects('inbox').length);
  } finally {
    await copy.dispose();
  }
});

test('a mailbox that is removed takes its addresses and memberships with it, and leaves a mounted tree', async () => {
  await withServices(site, async ({ registry, mounts }) => registry.remove(await mounts.withAddress(TEAM), false));
  await expect(kim.rows()).rejects.toMatchObject(status(403));
  expect(await deliver(site, letter('Late'), ['help@example.org', KIM])).toEqual([550, 250]);
  expect(existsSync(tree.path('inbox/1'))).toBe(true);
});
