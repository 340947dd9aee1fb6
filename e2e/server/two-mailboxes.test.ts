// The app's replica, holding an account's own mailbox and a shared one at once.
import 'fake-indexeddb/auto';
import { afterAll, expect, test, vi } from 'vitest';
import { Client } from './client.fixture.ts';
import { share } from './membership.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const site = new Site();
afterAll(() => site.dispose());

test('each mailbox has its own rows, queue and downloads, and signing out wipes both', async () => {
  // Their one message has the same key in both.
  const [own, shared] = ['own', 'shared'].map((name) =>
    site.tree(name, { 'inbox/1': letter('Hello'), [`${name}/1`]: letter(name) }),
  );
  site.addUser('kim@example.org', own);
  await share(site, 'support@example.org', { 'kim@example.org': 'member' }, shared);
  await site.start();
  const client = await Client.signedIn(site, 'kim@example.org');
  const { account } = await client.api.session.current.query();

  const { fetch } = globalThis;
  const onPage = (url, init) => (typeof url === 'string' ? client.fetch(url, init) : fetch(url, init));
  const { everyMailOf, mailOf } = await import('../../apps/web/src/replica/mail.ts');
  const { signOut } = await import('../../apps/web/src/sign-in/sign-out.ts');
  const page = {
    window: new EventTarget(),
    document: { hidden: true },
    navigator: {},
    location: { replace() {} },
    fetch: onPage,
  };
  for (const [name, value] of Object.entries(page)) vi.stubGlobal(name, value);

  const mails = [mailOf(account.id), mailOf(account.id, 'support@example.org')];
  expect(everyMailOf(account.id)).toEqual(mails);
  for (const { replica } of mails) replica.wake();
  for (const { replica } of mails) await replica.settled();
  expect(mails.map(({ state }) => [...state.folders.keys()].sort())).toEqual([
    ['inbox', 'own'],
    ['inbox', 'shared'],
  ]);

  const [row] = mails[1].state.listings.get('inbox').rows.values();
  mails[1].mark(row, ['flagged'], true);
  for (const { replica } of mails) await replica.settled();
  expect(mails.map(({ state }) => state.listings.get('inbox').rows.withKey(row.key).sequences)).toEqual([
    [],
    ['flagged'],
  ]);
  expect(shared.read('inbox/.mh_sequences')).toBe('flagged: 1\n');

  await mails[1].replica.fetch([{ folder: 'shared', number: 1 }]);
  const download = await client.fetch(mails[1].downloadUrl(mails[1].state.listings.get('shared').rows.get(1)));
  expect(await download.text()).toBe(letter('shared'));

  const replicas = async () => (await indexedDB.databases()).filter(({ name }) => name.includes('replica'));
  expect(await replicas()).toHaveLength(2);
  await signOut(account.id);
  expect(await replicas()).toEqual([]);
}, 60_000);
