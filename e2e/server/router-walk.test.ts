import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { inMailbox, share } from './membership.fixture.ts';
import { confirmedClient, tokenClient, user } from './people.fixture.ts';
import { type Door, type Known, procedures, routesOf } from './router-walk.fixture.ts';
import { letter, type MailTree, Site } from './site.fixture.ts';

/** All that a stranger may call. Whatever is added to the router or to /api is held to be private. */
const OPEN = [
  ...['setup.offer', 'setup.claim', 'session.current', 'session.methods', 'session.signIn', 'session.signOut'],
  ...['session.startPasskey', 'session.finishPasskey', 'session.startSso', 'session.finishSso'],
  ...['links.requestSignUp', 'links.requestReset', 'links.read', 'links.setPassword', 'links.confirmRecoveryAddress'],
];
const OWNER = 'owner@example.org';
const SECRET = 'Xanadu';

const site = new Site();
const tree = site.tree('owner', { 'inbox/1': letter(SECRET), 'inbox/.mh_sequences': 'unseen: 1\n' });
let owner: Client;
let admin: Client;
let known: Known;
let guarded: Door[];
let pages: Door[];

beforeAll(async () => {
  site.addUser(OWNER, tree);
  await user(site, 'add', 'admin@example.org', '--admin', '--password-stdin');
  for (const name of ['other', 'disabled', 'reader']) site.addUser(`${name}@example.org`);
  owner = await confirmedClient(await site.start(), OWNER);
  admin = await confirmedClient(site, 'admin@example.org');

  const routes = await routesOf(site);
  pages = routes.filter(({ name }) => !name.includes(' /api/'));
  guarded = [...procedures, ...routes].filter((door) => !OPEN.includes(door.name) && !pages.includes(door));

  const { key, epoch } = await owner.reference(SECRET);
  const entry = await owner.send({ To: OWNER, Subject: SECRET }, { at: Date.now() + 1e9 });
  await owner.api.account.createToken.mutate({ name: SECRET, access: 'read' });
  await owner.api.search.save.mutate({ name: '127.0.0.1', query: SECRET });
  const { tokens, devices } = await owner.api.account.get.query();
  const { account } = await owner.api.session.current.query();
  known = {
    key: [key, entry.draft.key],
    folder: ['inbox', 'drafts', tree.path('inbox')],
    id: [entry.id, tokens[0].id, devices[0].id, account.id],
    version: [entry.draft.version],
    epoch: [epoch],
    query: ['xanadu', '-subject xanadu'],
    address: [OWNER],
    accountId: [account.id],
    // Whatever connects to a host that it is given gets no further than this server.
    host: ['127.0.0.1'],
    port: [Number(site.env.MAILHOUSE_PORT)],
  };
});
afterAll(() => site.dispose());

const isForAdmins = ({ name }: Door) => /^admin\.| \/api\/admin\//.test(name);

/** The names of the doors that gave any answer for which `isWrong` holds. */
async function failing(doors: Door[], client: Client, isWrong: (answer: { status: number; text: string }) => boolean) {
  expect(doors.length).toBeGreaterThan(0);
  const names = [];
  for (const door of doors) if ((await door.knock(client, known)).some(isWrong)) names.push(door.name);
  return names;
}
const notRefusing = (doors, client, expected) => failing(doors, client, ({ status }) => status !== expected);
const telling = (doors, client) => failing(doors, client, ({ text }) => text.includes(SECRET));

const filesOf = ({ home }: MailTree) =>
  readdirSync(home, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => [parentPath, name, readFileSync(join(parentPath, name), 'utf8')]);

async function tokenFor(client: Client, access: 'read' | 'full') {
  return tokenClient(site, (await client.api.account.createToken.mutate({ name: 'walk', access })).token);
}

test("the walk's input does reach the owner's mail, when the owner or a read-only token sends it", async () => {
  const reading = guarded.filter(({ isChange }) => !isChange);
  const expected = [
    'messages.view',
    'search.find',
    'lists.sorted',
    'conversations.around',
    'drafts.open',
    'outbox.list',
    'GET /api/export/tar',
    'GET /api/messages/:key/source',
    'GET /api/messages/:key/parts/:part',
  ];
  expect(await telling(reading, owner)).toEqual(expect.arrayContaining([...expected, 'account.get']));
  expect(await telling(reading, await tokenFor(owner, 'read'))).toEqual(expect.arrayContaining(expected));
});

test('nothing serves a stranger, with or without a made-up cookie or token', async () => {
  const withCookie = Object.assign(new Client(site), { cookie: 'mailhouse_session=x' });
  for (const client of [new Client(site), withCookie, tokenClient(site, 'mailhouse_x')]) {
    expect(await notRefusing(guarded, client, 401)).toEqual([]);
  }
  expect(await telling([...procedures, ...pages], new Client(site))).toEqual([]);
});

test('a route outside /api is the same for a stranger as for the owner', async () => {
  for (const page of pages) expect(await page.knock(new Client(site), known)).toEqual(await page.knock(owner, known));
  expect(pages.map(({ name }) => name)).toContain('GET /healthz');
});

test('nothing serves a disabled account, by its cookie or its token', async () => {
  const client = await confirmedClient(site, 'disabled@example.org');
  const token = await tokenFor(client, 'full');
  await admin.api.admin.change.mutate({ address: 'disabled@example.org', isDisabled: true });
  for (const each of [client, token]) expect(await notRefusing(guarded, each, 401)).toEqual([]);
});

test('no admin procedure serves a member, nor changes anything before the admin has confirmed', async () => {
  const doors = guarded.filter(isForAdmins);
  expect(await notRefusing(doors, owner, 403)).toEqual([]);
  const changes = doors.filter(({ isChange }) => isChange);
  expect(await notRefusing(changes, await Client.signedIn(site, 'admin@example.org'), 428)).toEqual([]);
});

test('a read-only token changes nothing, and no token touches credentials or accounts', async () => {
  const changes = guarded.filter(({ isChange }) => isChange);
  expect(await notRefusing(changes, await tokenFor(admin, 'read'), 403)).toEqual([]);
  const sensitive = changes.filter((door) => door.name.startsWith('account.') || isForAdmins(door));
  expect(await notRefusing(sensitive, await tokenFor(admin, 'full'), 403)).toEqual([]);
});

test("another account, even an admin's, learns and changes nothing of the owner's", async () => {
  const state = async () => ({
    files: filesOf(tree),
    outbox: await owner.api.outbox.list.query(),
    account: await owner.api.account.get.query(),
    preferences: await owner.api.preferences.get.query(),
  });
  const before = await state();
  expect(await telling(guarded, await confirmedClient(site, 'other@example.org'))).toEqual([]);
  // The audit log names tokens, and the other admin procedures are there to change accounts.
  const ofMail = guarded.filter(({ name, isChange }) => !isChange && name !== 'admin.audit');
  expect(await telling(ofMail, admin)).toEqual([]);
  expect(await state()).toEqual(before);
  expect(site.output).not.toMatch(/Error/);
});

describe('with the header mailhouse-mailbox', () => {
  const TEAM = 'team@example.org';
  // The same message as the owner's, so the same key.
  const shared = site.tree('team', { 'inbox/1': letter(SECRET) });
  const READING = ['messages.view', 'lists.sorted', 'GET /api/export/tar', 'GET /api/messages/:key/source'];
  let other: Client;

  beforeAll(async () => {
    await share(site, TEAM, { 'reader@example.org': 'reader' }, shared);
    other = await confirmedClient(site, 'reader@example.org');
  });

  test('nothing serves one who is no member, be it an admin, and an unknown address looks the same', async () => {
    expect(await notRefusing(guarded, inMailbox(site, admin, TEAM), 403)).toEqual([]);
    expect(await notRefusing(guarded, inMailbox(site, other, OWNER), 403)).toEqual([]);
    const [door] = guarded.filter(({ name }) => name === 'sync.pull');
    const answerTo = (address: string) => door.knock(inMailbox(site, admin, address), known);
    for (const unknown of ['nobody@example.org', '']) expect(await answerTo(unknown)).toEqual(await answerTo(TEAM));
  });

  test('a reader reads that mailbox, and changes nothing', async () => {
    const [reader, before] = [inMailbox(site, other, TEAM), filesOf(shared)];
    const reading = guarded.filter(({ isChange }) => !isChange);
    const changes = guarded.filter(({ isChange }) => isChange);
    expect(await telling(reading, reader)).toEqual(expect.arrayContaining(READING));
    expect(await notRefusing(changes, reader, 403)).toEqual([]);
    expect(filesOf(shared)).toEqual(before);
  });

  test("a member's calls reach that mailbox and not the member's own, until the membership ends", async () => {
    await share(site, TEAM, { [OWNER]: 'member' });
    const member = inMailbox(site, await tokenFor(owner, 'full'), TEAM);
    const state = async () => [
      filesOf(tree),
      await owner.api.outbox.list.query(),
      await owner.api.fetching.list.query(),
    ];
    const [before, sharedBefore] = [await state(), filesOf(shared)];
    const told = await telling(guarded, member);
    expect(told).toEqual(expect.arrayContaining(READING));
    expect(told).not.toContain('outbox.list');
    expect(await state()).toEqual(before);
    expect(filesOf(shared)).not.toEqual(sharedBefore);

    await share(site, TEAM, { [OWNER]: null });
    expect(await notRefusing(guarded, member, 403)).toEqual([]);
  });
});
