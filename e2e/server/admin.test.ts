import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { deliver } from './lmtp.fixture.ts';
import { backdate, codeOf, confirmedClient, status, tokenOf, user } from './people.fixture.ts';
import { patiently } from './sender.fixture.ts';
import { letter, PASSWORD, Site } from './site.fixture.ts';

const ADMIN = 'admin@example.org';
const site = new Site({ MAILHOUSE_RETRY_SECONDS: '1', MAILHOUSE_LMTP_PORT: '0' });
let admin: Client;

beforeAll(async () => {
  await user(site, 'add', ADMIN, '--admin', '--password-stdin');
  admin = await confirmedClient(await site.start(), ADMIN);
  await admin.api.preferences.setUndoSeconds.mutate({ seconds: 0 });
});
afterAll(() => site.dispose());

const take = (url: string) =>
  new Client(site).api.links.setPassword.mutate({ token: tokenOf(url), password: PASSWORD });
const described = async (address: string) =>
  (await admin.api.admin.overview.query()).accounts.find((account) => account.address === address);

async function member(address: string) {
  await take((await admin.api.admin.invite.mutate({ invitations: [{ address }] }))[0].url);
  const client = await confirmedClient(site, address);
  await client.api.preferences.setUndoSeconds.mutate({ seconds: 0 });
  return client;
}

test('without a relay, the command line prints invitations to pass on, for all or for none', async () => {
  await expect(user(site, 'invite', 'a@example.org', ADMIN)).rejects.toThrow(/already an account/);
  expect((await admin.api.admin.overview.query()).invitations).toEqual([]);
  const printed = await user(site, 'invite', 'a@example.org', 'b@example.org', '--days', '2');
  expect(printed).toMatch(/^a@example.org +http\S+ +Pass it on.*\nb@example.org/);
  expect(printed).toContain(`${site.origin}/link#`);
  await take(/http\S+/.exec(printed)[0]);
  expect(await user(site, 'list')).toMatch(/\na@example.org +member .*\nb@example.org is invited until/s);
  await expect(new Client(site).api.links.requestReset.mutate({ address: ADMIN })).rejects.toThrow(/Ask an admin/);
});

test.each([
  [['set', ADMIN, '--quota', '1.5'], /--quota must be a whole number/],
  [['set', ADMIN, '--add-address', '*@example.org'], /can't be used/],
  [['disable', ADMIN, '--delete-mail'], /--delete-mail is not an option of "user disable"/],
  [['remove', 'nobody@example.org'], /no account for nobody@example.org/],
  [['constructor', ADMIN], /Usage/],
])('user %j names what is wrong', (args, message) => expect(user(site, ...args)).rejects.toThrow(message));

test("without the server's variables, no invitation is made in an installation of its own", async () => {
  const elsewhere = join(site.directory, 'elsewhere');
  const result = await site.run(['user', 'invite', 'c@example.org'], { MAILHOUSE_DATA: elsewhere });
  expect(result).toEqual({ status: 1, output: expect.stringContaining('as they are for the server') });
  expect(existsSync(elsewhere)).toBe(false);
});

test('an extra address receives, sends and signs in, and belongs to one account', async () => {
  const kim = await member('kim@example.org');
  expect(await kim.rows()).toEqual([]);
  await expect(kim.send({ From: 'sales@example.org', To: ADMIN })).rejects.toThrow(/not one of this account/);
  await user(site, 'set', 'kim@example.org', '--add-address', 'Sales@example.org');
  const extraAddresses = ['sales@example.org'];
  await expect(admin.api.admin.change.mutate({ address: ADMIN, extraAddresses })).rejects.toThrow(/belongs to kim/);

  expect((await kim.api.preferences.get.query()).identities.map(({ address }) => address)).toContain(
    'sales@example.org',
  );
  await kim.send({ From: 'sales@example.org', To: 'sales@example.org', Subject: 'Offer' });
  await expect.poll(() => kim.rows(), patiently).toMatchObject([{ subject: 'Offer', isOwn: true }]);
  expect(await (await Client.signedIn(site, 'sales@example.org')).rows()).toHaveLength(1);

  await admin.api.admin.change.mutate({ address: 'kim@example.org', extraAddresses: [] });
  await expect(admin.send({ To: 'sales@example.org' })).rejects.toThrow(/only to its own accounts/);
});

test('disabling from the command line ends a subscription, refuses mail and holds the outbox', async () => {
  const lee = await member('lee@example.org');
  await lee.send({ To: ADMIN, Subject: 'Held back' }, { at: Date.now() + 1e9 });
  const watching = await lee.fetch('/api/trpc/sync.watch');
  await user(site, 'disable', 'lee@example.org');
  expect(await watching.text()).toContain('UNAUTHORIZED');
  await expect(Client.signedIn(site, 'lee@example.org')).rejects.toMatchObject(status(401));
  await expect(admin.send({ To: 'lee@example.org' })).rejects.toThrow(/not to lee@example.org/);
  expect(await deliver(site, letter('Outside'), ['lee@example.org', 'kim@example.org'])).toEqual([550, 250]);
  await expect(user(site, 'invite', 'lee@example.org')).rejects.toThrow(/already an account/);

  backdate(site, 'OutboxEntry', 'dueAt');
  await admin.send({ To: ADMIN, Subject: 'Later' });
  await expect.poll(() => admin.rows(), patiently).toMatchObject([{ subject: 'Later' }]);
  expect(await described('lee@example.org')).toMatchObject({ isDisabled: true, outbox: { waiting: 1 } });

  await admin.api.admin.change.mutate({ address: 'lee@example.org', isDisabled: false });
  await expect(lee.rows()).rejects.toMatchObject(status(401));
  await Client.signedIn(site, 'lee@example.org');
  await expect.poll(() => admin.rows(), patiently).toHaveLength(2);
});

test('the sending limit counts recipients for a day, but not those of a message that was taken back', async () => {
  const max = await member('max@example.org');
  await admin.api.admin.change.mutate({ address: 'max@example.org', sendLimit: 3 });
  const send = (Subject) => max.send({ To: `${ADMIN}, max@example.org`, Subject }, { at: Date.now() + 1e9 });
  const outcomes = await Promise.all(['one', 'two'].map((subject) => send(subject).catch((error) => error.message)));
  expect(outcomes).toContainEqual(expect.stringMatching(/limit is 3 recipients.* 1 left.* has 2\. The draft is kept/));
  await max.api.outbox.cancel.mutate(outcomes.find(({ id }) => id));
  await send('three');
  expect((await max.api.account.usage.query()).sending).toEqual({ used: 2, limit: 3 });
  backdate(site, 'OutboxEntry', 'createdAt');
  await expect(send('four')).resolves.toMatchObject({ state: 'waiting' });
});

test('over quota, mail waits and uploads are refused, until deleting makes room', async () => {
  const big = letter('Big', {}, 'A long line of text.\n'.repeat(50_000));
  const tree = site.tree('noa', { 'inbox/1': big });
  await user(site, 'add', 'noa@example.org', '--profile', tree.profile, '--password-stdin');
  await user(site, 'set', 'noa@example.org', '--quota', '1');
  const noa = await Client.signedIn(site, 'noa@example.org');

  const refusal = await noa.upload('a.txt', 'a');
  expect([refusal.status, await refusal.text()]).toEqual([413, expect.stringMatching(/quota of 1 MB/)]);
  const body = new FormData();
  body.append('file', new Blob([letter('Imported')]), 'one.eml');
  expect((await noa.fetch('/api/import?folder=inbox', { method: 'POST', body })).status).toBe(413);
  expect(await deliver(site, letter('Outside'), ['noa@example.org', 'lee@example.org'])).toEqual([452, 250]);
  const { id } = await admin.send({ To: 'noa@example.org', Subject: 'Knocking' });
  const entry = async () => (await admin.api.outbox.list.query()).find((each) => each.id === id);
  await expect
    .poll(entry, patiently)
    .toMatchObject({ recipients: [{ state: 'waiting', reply: 'The mailbox is full.' }] });
  expect(await described('noa@example.org')).toMatchObject({
    storage: { used: Math.ceil(big.length / 4096) * 4096, limit: 1e6 },
    index: { state: 'complete', messages: 1 },
  });

  expect(await noa.apply({ type: 'refile', to: 'trash', messages: [await noa.reference('Big')] })).toBeUndefined();
  expect(await noa.apply({ type: 'remove', messages: [await noa.reference('Big', 'trash')] })).toBeUndefined();
  await expect.poll(() => tree.subjects('inbox'), patiently).toEqual(['Knocking']);
  expect((await noa.upload('a.txt', Buffer.alloc(600_000))).status).toBe(200);
  expect((await noa.upload('b.txt', Buffer.alloc(600_000))).status).toBe(413);
});

test('a reset of everything lets someone in who has lost the authenticator', async () => {
  const oli = await member('oli@example.org');
  const { secret } = await oli.api.account.startTotp.mutate();
  await oli.api.account.finishTotp.mutate({ secret, code: codeOf(secret) });
  const { url } = await admin.api.admin.reset.mutate({ address: 'oli@example.org' });
  await expect(take(url)).rejects.toMatchObject(status(428));
  const printed = await user(site, 'reset', 'oli@example.org', '--everything');
  await expect(oli.rows()).rejects.toMatchObject(status(401));
  await expect(Client.signedIn(site, 'oli@example.org')).rejects.toMatchObject(status(401));
  await take(/http\S+/.exec(printed)[0]);
  await Client.signedIn(site, 'oli@example.org');
});

test('removing leaves the mail unless asked, and never deletes a mounted tree', async () => {
  await expect(user(site, 'remove', 'noa@example.org', '--delete-mail')).rejects.toThrow(/won't delete it/);
  const { profile } = await admin.api.admin.remove.mutate({ address: 'kim@example.org' });
  await expect(Client.signedIn(site, 'kim@example.org')).rejects.toMatchObject(status(401));
  await user(site, 'add', 'kim@example.org', '--profile', profile, '--password-stdin');
  expect(await (await Client.signedIn(site, 'kim@example.org')).rows()).toMatchObject([
    { subject: 'Offer' },
    { subject: 'Outside' },
  ]);
  const backup = join(site.directory, 'backup');
  await site.run(['backup', backup]);
  // It has the tree that was mounted again only once, and adds just that of noa.
  expect(readdirSync(join(backup, 'mail'))).toHaveLength(readdirSync(join(site.data, 'mail')).length + 1);

  const { id } = (await (await Client.signedIn(site, 'max@example.org')).api.session.current.query()).account;
  const traces = () =>
    ['mail', 'index'].flatMap((place) => readdirSync(join(site.data, place))).filter((name) => name.includes(id));
  await user(
    site,
    'add',
    'heir@example.org',
    '--profile',
    join(site.data, 'mail', id, '.mh_profile'),
    '--password-stdin',
  );
  await expect(admin.api.admin.remove.mutate({ address: 'max@example.org', deleteMail: true })).rejects.toThrow(
    'heir@example.org has mounted that mail',
  );
  await admin.api.admin.remove.mutate({ address: 'heir@example.org' });
  expect(traces()).toEqual(expect.arrayContaining([id, `${id}.db`]));
  await admin.api.admin.remove.mutate({ address: 'max@example.org', deleteMail: true });
  expect(traces()).toEqual([]);
  expect(existsSync(dirname(profile))).toBe(true);
});

test('admins cannot lock themselves out', async () => {
  const { change, remove } = admin.api.admin;
  await expect(change.mutate({ address: ADMIN, isDisabled: true })).rejects.toThrow(/your own account/);
  await expect(change.mutate({ address: ADMIN, isAdmin: false })).rejects.toThrow(/your own account/);
  await expect(remove.mutate({ address: ADMIN })).rejects.toThrow(/your own account/);
});

test('the audit log tells who did what, page by page, and no admin view shows mail', async () => {
  const events = await admin.api.admin.audit.query({ address: 'lee@example.org' });
  expect(events.map(({ actor, action }) => `${actor} ${action}`).filter((line) => !line.endsWith('signed-in'))).toEqual(
    [`${ADMIN} enabled`, 'command line disabled', 'lee@example.org joined', `${ADMIN} invited`],
  );
  expect(await admin.api.admin.audit.query({ address: 'lee@example.org', before: events[0].id })).toEqual(
    events.slice(1),
  );
  const shown = (await user(site, 'log', '--count', '500')) + (await user(site, 'list', '--json'));
  expect(shown).toMatch(/command line +quota-set +noa@example.org +1 MB/);
  expect(shown).not.toMatch(/Offer|Knocking|Held back|link#|argon2/);
  expect(site.output).not.toMatch(/Error/);
});
