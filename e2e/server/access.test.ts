import { readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { letter, PASSWORD, Site } from './site.fixture.ts';

const site = new Site({ MAILHOUSE_SIGN_IN_ATTEMPTS: '3' });
const ownTree = site.tree('owner', { 'inbox/1': letter('Private'), 'inbox/.mh_sequences': 'unseen: 1\n' });
const otherTree = site.tree('other');
let owner: Client;
let other: Client;
let secret: Awaited<ReturnType<Client['reference']>>;

beforeAll(async () => {
  site.addUser('owner@example.org', ownTree);
  await site.start();
  site.addUser('other@example.org', otherTree);
  owner = await Client.signedIn(site, 'owner@example.org');
  other = await Client.signedIn(site, 'other@example.org');
  secret = await owner.reference('Private');
});
afterAll(() => site.dispose());

const downloads = () =>
  [`source?folder=inbox`, `parts/0?folder=inbox`].map((end) => `/api/messages/${secret.key}/${end}`);

test('a page that shows one account is turned away once the cookie is that of another', async () => {
  const statusAs = async (page: Client, path: string) => {
    const { account } = await page.api.session.current.query();
    return (await owner.fetch(path, { headers: { 'mailhouse-account': account.id } })).status;
  };
  for (const path of ['/api/trpc/sync.pull?input={}', ...downloads()]) {
    expect([await statusAs(owner, path), await statusAs(other, path)]).toEqual([200, 401]);
  }
});

describe('a second account', () => {
  test("can neither see nor stop another's outgoing mail, nor send its draft", async () => {
    const { id, draft } = await owner.send({ To: 'other@example.org' }, { at: Date.now() + 1e9 });
    expect(await other.api.outbox.list.query()).toEqual([]);
    await expect(other.api.outbox.cancel.mutate({ id })).rejects.toThrow(/no such message/);
    await expect(other.api.outbox.add.mutate({ id, draft })).rejects.toThrow(/changed, moved or removed/);
    expect(await owner.api.outbox.list.query()).toMatchObject([{ id, state: 'waiting' }]);
  });

  test('can neither read nor change a message whose key it knows', async () => {
    const notFound = { data: { httpStatus: 404 } };
    expect(await other.rows()).toEqual([]);
    await expect(other.api.messages.view.query(secret)).rejects.toMatchObject(notFound);
    await expect(other.api.drafts.start.mutate({ kind: 'reply', message: secret })).rejects.toMatchObject(notFound);
    await expect(other.api.drafts.open.query(secret)).rejects.toMatchObject(notFound);
    for (const path of downloads()) expect((await other.fetch(path)).status).toBe(404);
    for (const change of [
      { type: 'remove' },
      { type: 'refile', to: 'x' },
      { type: 'mark', add: [], remove: ['unseen'] },
    ]) {
      expect(await other.apply({ ...change, messages: [secret] })).toMatch(/removed in the meantime/);
    }
    expect(await owner.rows()).toMatchObject([{ subject: 'Private', sequences: ['unseen'] }]);
  });

  test('reaches no other tree by a path', async () => {
    otherTree.write('own/1', letter('Mine'));
    await expect.poll(() => other.rows('own')).toHaveLength(1);
    const messages = [await other.reference('Mine', 'own')];
    for (const folder of [ownTree.path('inbox'), '../../owner/Mail/inbox']) {
      expect(await other.rows(folder)).toEqual([]);
      await expect(other.api.messages.view.query({ key: secret.key, folder, number: 1 })).rejects.toThrow(/no longer/);
      expect(await other.apply({ type: 'refile', to: folder, messages })).toMatch(/can't be a folder name/);
    }
    expect(ownTree.subjects('inbox')).toEqual(['Private']);
  });

  test('reaches no other tree by a symbolic link', async () => {
    symlinkSync(ownTree.path('inbox'), otherTree.path('borrowed'));
    symlinkSync(ownTree.path('inbox/1'), otherTree.path('inbox/7'));
    await expect.poll(() => other.rows()).toMatchObject([{ subject: '', warning: expect.stringMatching(/outside/) }]);
    expect(await other.rows('borrowed')).toEqual([]);
    const [link] = await other.rows();
    expect((await other.fetch(`/api/messages/${link?.key}/source?folder=inbox`)).status).toBe(403);
    const messages = [await other.reference('Mine', 'own')];
    expect(await other.apply({ type: 'refile', to: 'borrowed', messages })).toMatch(/outside/);
  });
});

describe('signing in', () => {
  test('sets an HttpOnly, SameSite cookie, and stores neither token nor password', () => {
    expect(owner.setCookie).toMatch(/; HttpOnly; SameSite=Strict/);
    const stored = site.stored();
    expect(stored).toContain('$argon2id$');
    expect(stored).not.toContain(PASSWORD);
    expect(stored).not.toContain(owner.cookie.split('=')[1]);
    const files = readdirSync(site.data).filter((name) => /^(mailhouse.db|secret.key)/.test(name));
    for (const name of files) expect(statSync(join(site.data, name)).mode & 0o077).toBe(0);
  });

  test('ends for good at sign-out, and takes the subscription with it', async () => {
    const client = await Client.signedIn(site, 'OWNER@example.org');
    const { cookie } = client;
    const watching = await client.fetch('/api/trpc/sync.watch');
    await client.api.session.signOut.mutate();
    expect(await watching.text()).toContain('UNAUTHORIZED');
    expect((await client.fetch(downloads()[0], { headers: { cookie } })).status).toBe(401);
  });

  test('is limited, even for guesses made in parallel, and then refuses the right password too', async () => {
    const { signIn } = new Client(site).api.session;
    const guess = (password) =>
      signIn.mutate({ address: 'other@example.org', password }).catch((e) => e.data.httpStatus);
    const statuses = await Promise.all(['a', 'b', 'c', 'd', 'e', 'f'].map(guess));
    expect(statuses.sort()).toEqual([401, 401, 401, 429, 429, 429]);
    expect(await guess(PASSWORD)).toBe(429);
    await expect(Client.signedIn(site, 'owner@example.org')).resolves.toBeDefined();
  });
});

describe('a page of another origin', () => {
  test.each([{ origin: 'https://elsewhere.example' }, { origin: 'null' }, { 'sec-fetch-site': 'same-site' }])(
    'is refused by its header %o',
    async (headers) => {
      for (const path of [...downloads(), '/api/trpc/session.current', '/%61pi/trpc/session.current']) {
        expect((await owner.fetch(path, { headers })).status).toBe(403);
      }
    },
  );

  test("can't frame the app, whose policy allows no inline script but its own", async () => {
    const policy = (await owner.fetch('/')).headers.get('content-security-policy');
    expect(policy).toMatch(/^default-src 'none'; script-src 'self'( 'sha256-[^']+')+;.*frame-ancestors 'none'/);
    expect(policy).not.toContain('unsafe');
  });
});
