import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import PostalMime from 'postal-mime';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Client } from '../../server/client.fixture.ts';
import { deliver } from '../../server/lmtp.fixture.ts';
import { backdate, codeOf, runSql, status, tokenClient, user } from '../../server/people.fixture.ts';
import { patiently } from '../../server/sender.fixture.ts';
import { letter, PASSWORD, Site } from '../../server/site.fixture.ts';
import { Outside } from './outside.fixture.ts';
import { ADA, DAN, KIM, MO, unpackBackup, unpackInstallation } from './release.fixture.ts';

describe.each(['data directory', 'backup'])('a %s of 0.1.0', (kind) => {
  const site = new Site({ MAILHOUSE_LMTP_PORT: '0' });
  const outside = new Outside(site.directory);
  const withCookie = (cookie: string) => Object.assign(new Client(site), { cookie });
  const subjects = async (folder: string, client = kim) => (await client.rows(folder)).map(({ subject }) => subject);
  let facts;
  let kim: Client;

  beforeAll(async () => {
    await outside.start();
    Object.assign(site.env, outside.env);
    facts = kind === 'backup' ? unpackBackup(site) : unpackInstallation(site);
    if (kind === 'backup')
      expect(await site.run(['restore', join(site.directory, 'backup')])).toMatchObject({ status: 0 });
    runSql(
      site,
      `UPDATE "Relay" SET "port" = ${outside.relay.port}; UPDATE "FetchSource" SET "port" = ${outside.popPort};
      UPDATE "PushSubscription" SET "endpoint" = 'https://localhost:${outside.popPort}/device'`,
    );
    await site.start();
    kim = withCookie(facts.cookie);
  });
  afterAll(async () => {
    await site.dispose();
    await outside.stop();
  });

  test('lists its accounts as the release did', async () => {
    const { accounts, invitations } = JSON.parse(await user(site, 'list', '--json'));
    expect(accounts.map(Object.keys)).toEqual(facts.listed.accounts.map(Object.keys));
    // What has been used depends on the day, and on what has been indexed.
    const lasting = ({ storage, sending, index: _, usedAt: __, isMounted, ...rest }) => ({
      ...rest,
      limits: [storage.limit, sending.limit],
      isMounted: isMounted && kind !== 'backup',
    });
    expect(accounts.map(lasting)).toEqual(facts.listed.accounts.map(lasting));
    expect(invitations).toEqual(facts.listed.invitations);
  });

  test('keeps every way of signing in, and keeps the disabled out', async () => {
    expect((await kim.api.session.current.query()).account).toMatchObject({ id: facts.id, address: KIM });
    await Client.signedIn(site, 'sales@example.org');
    for (const address of [DAN, 'daniel@example.org']) {
      await expect(Client.signedIn(site, address)).rejects.toMatchObject(status(401));
    }
    for (const code of [codeOf(facts.totpSecret, 1), facts.recoveryCodes[0]]) {
      await new Client(site).api.session.signIn.mutate({ address: ADA, password: PASSWORD, code });
    }
    const [full, read] = [facts.tokens.full, facts.tokens.read].map((token) => tokenClient(site, token));
    expect(await subjects('snoozed', read)).toEqual(['Asleep']);
    await expect(read.apply({ type: 'make-folder', folder: 'new' })).rejects.toMatchObject(status(403));
    expect(await full.apply({ type: 'make-folder', folder: 'new' })).toBeUndefined();

    const ada = withCookie(facts.adminCookie);
    expect((await ada.api.account.get.query()).passkeys).toMatchObject([{ id: 'AP8K' }]);
    expect(await ada.api.push.get.query()).toMatchObject({ isOn: true });
    expect(await ada.api.admin.audit.query({ address: DAN })).toContainEqual(
      expect.objectContaining({ action: 'disabled' }),
    );
    await new Client(site).api.links.setPassword.mutate({ token: facts.invitation, password: PASSWORD });
  });

  test('keeps settings, notices and seals', async () => {
    const { preferences } = facts.answers;
    const relay = { ...preferences.relay, port: outside.relay.port };
    expect(await kim.api.preferences.get.query()).toMatchObject({ ...preferences, relay, emptiesTrash: false });
    expect((await kim.api.session.current.query()).account.isMhView).toBe(true);
    expect(await kim.api.delivery.news.query()).toMatchObject(facts.answers.news);
    expect(await kim.api.preferences.imageSenders.query()).toEqual(['sender@example.net']);
    await kim.api.drafts.save.mutate({ id: 'a sealed draft', draft: facts.sealed });
  });

  test("knows its messages by the release's keys, and applies no operation twice", async () => {
    for (const [subject, reference] of Object.entries(facts.references)) {
      expect(JSON.stringify(await kim.api.messages.view.query(reference))).toContain(`All about ${subject}.`);
    }
    expect(await kim.api.sync.push.mutate({ operations: [facts.applied] })).toEqual([{ id: facts.applied.id }]);
    expect([await subjects('inbox'), await subjects('done')]).toEqual([Object.keys(facts.references), []]);
    await kim.api.sync.pull.query({ cursor: facts.cursor });
    const found = async () => (await kim.api.search.find.query({ query: 'asleep' })).total;
    await expect.poll(found, patiently).toBe(1);
  });

  test('serves the mounted tree, and mends the sequences of a pack that was killed there', async () => {
    const mo = await Client.signedIn(site, MO);
    expect(await subjects('inbox', mo)).toEqual(['Mounted']);
    expect(await subjects('gaps', mo)).toEqual(['Was 2', 'Was 5', 'Was 8', 'Was 9']);
    if (kind === 'backup') return;
    const gaps = join(site.directory, 'mo/Mail/gaps');
    expect(
      await mo.apply({ type: 'mark', messages: [await mo.reference('Was 8', 'gaps')], add: ['work'], remove: [] }),
    ).toBeUndefined();
    // The message that was 5 had become 2.
    expect(readFileSync(join(gaps, '.mh_sequences'), 'utf8')).toBe('unseen: 2 9\nwork: 8\n');
    expect(existsSync(join(gaps, '.mailhouse-journal'))).toBe(false);
  });

  test('does once what was waiting, with the stored passwords', async () => {
    expect(await kim.api.outbox.add.mutate(facts.scheduled)).toMatchObject({
      id: facts.scheduled.id,
      state: 'waiting',
    });
    expect(await kim.api.drafts.open.query(facts.scheduled.draft)).toMatchObject({ origin: facts.scheduled.origin });
    await site.stop();
    for (const table of ['OutboxEntry', 'Redistribution', 'Snooze', 'FetchSource']) backdate(site, table, 'dueAt');
    outside.waiting.push('New');
    await site.start();

    const arrived = async () => (await subjects('inbox')).sort();
    await expect.poll(arrived, patiently).toEqual([...Object.keys(facts.references), 'Asleep', 'New'].sort());
    await expect.poll(() => kim.api.outbox.list.query(), patiently).toEqual([]);
    await expect.poll(() => outside.relay.received.length, patiently).toBe(2);
    expect(await kim.api.outbox.add.mutate(facts.scheduled)).toMatchObject({ state: 'sent' });
    expect(await deliver(site, letter('Later'), ['k+tag@example.org', 'daniel@example.org'])).toEqual([250, 550]);
    await site.stop();

    const sent = Object.fromEntries(outside.relay.received.map((message) => [message.to.join(), message.text]));
    expect(outside.relay.received).toMatchObject([{ user: 'kim' }, { user: 'kim' }]);
    expect(sent['far@example.com']).toContain('All about Onward');
    const [attachment] = (await PostalMime.parse(sent['sender@example.net'])).attachments;
    expect(String(Buffer.from(attachment.content))).toMatch(/^The plan\.\r?\n$/);
    expect(readFileSync(join(site.data, 'mail', facts.id, 'Mail/inbox/2'), 'utf8')).toMatch(/^Replied: /);
  });
});
