import { randomUUID } from 'node:crypto';
import { appendFileSync, existsSync, linkSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { psql } from '../postgres.fixture.ts';
import { Client } from '../server/client.fixture.ts';
import { deliver } from '../server/lmtp.fixture.ts';
import { user } from '../server/people.fixture.ts';
import { OWNER, patiently } from '../server/sender.fixture.ts';
import { letter } from '../server/site.fixture.ts';
import { type Pair, startPair, subjectsAt, watch } from './pair.fixture.ts';

const NOTE = { To: 'kim@example.net', Fcc: '+outbox' };
let pair: Pair;

beforeAll(async () => {
  const files = { 'inbox/1': letter('Question'), 'quiet/1': letter('Quiet') };
  pair = await startPair(files, { MAILHOUSE_SIGN_IN_ATTEMPTS: '3' });
});
afterAll(() => pair.dispose());

test('a change that the file system does not report reaches the other server', async () => {
  const { one, two, tree, first } = pair;
  // A write through another name gives the folder no event and no new time, like one from another machine.
  const otherName = join(first.directory, 'other-name');
  linkSync(tree.path('quiet/1'), otherName);
  for (const client of [one, two]) await client.rows('quiet');
  const watching = await watch(two);
  await expect.poll(watching.wakes, patiently).toBeGreaterThan(0);
  appendFileSync(otherName, 'And more.\n');
  await one.rows('quiet');
  await expect.poll(watching.cursors, patiently).toBeGreaterThan(0);
});

test('a request that is repeated at both servers at once takes effect once', async () => {
  const { one, two, tree, relay } = pair;
  const subjects = ['A', 'B', 'C', 'D', 'E'];
  const at = Date.now() + 1e9;
  const entries = [];
  for (const Subject of subjects) {
    const fields = Object.entries({ ...NOTE, Subject }).map(([name, value]) => ({ name, value }));
    const save = { id: randomUUID(), draft: { fields, body: 'Hello.\n' } };
    const [saved, again] = await Promise.all([one, two].map(({ api }) => api.drafts.save.mutate(save)));
    expect(again).toEqual(saved);
    const add = ({ api }) => api.outbox.add.mutate({ id: randomUUID(), draft: saved.stored, at });
    const [entry, twin] = await Promise.all([one, two].map(add));
    expect(twin.id).toBe(entry.id);
    entries.push(entry);
  }
  expect(tree.subjects('drafts')).toEqual(subjects);
  for (const [index, entry] of entries.entries()) await [one, two][index % 2].api.outbox.sendNow.mutate(entry);
  await expect.poll(() => two.api.outbox.list.query(), patiently).toEqual([]);
  expect([subjectsAt(relay), tree.subjects('outbox'), tree.subjects('drafts')]).toEqual([subjects, subjects, []]);
  await expect.poll(() => readdirSync(join(pair.first.data, 'locks')), patiently).toEqual([]);
});

test('a reply that is begun at one server, with an upload, is finished at the other', async () => {
  const { one, two, tree, relay } = pair;
  const origin = { kind: 'reply', message: await one.reference('Question') };
  const attachment = await (await one.upload('notes.txt', 'Some notes')).json();
  const stored = await one.save({ ...NOTE, Subject: 'Answer' }, { origin, attachments: [attachment] });
  const opened = await two.api.drafts.open.query(stored);
  expect(opened.origin).toEqual(origin);
  await two.api.outbox.add.mutate({ id: randomUUID(), draft: opened.stored, origin: opened.origin });
  await expect.poll(() => one.api.outbox.list.query(), patiently).toEqual([]);
  expect(relay.received.at(-1).text).toContain('notes.txt');
  expect(tree.read('inbox/1')).toMatch(/^Replied: /);
});

test("one server's key for an identical copy never leads the other to a different copy", async () => {
  const { one, two, tree } = pair;
  for (const place of ['left/1', 'right/1', 'right/2']) tree.write(place, letter('Twin'));
  tree.write('left/2', letter('Single'));
  const rowsOf = (folder) => expect.poll(() => one.rows(folder), patiently).toHaveLength(2);
  await Promise.all(['left', 'right'].map(rowsOf));
  const [[left, single], [right, last]] = await Promise.all(
    ['left', 'right'].map(async (folder) =>
      (await one.rows(folder)).map(({ key, number, epoch }) => ({ key, folder, number, epoch })),
    ),
  );
  const numbers = () => ['left', 'right', 'done'].map((folder) => Object.keys(tree.messages(folder)).join());

  expect(await two.apply({ type: 'remove', messages: [right] })).toBeUndefined();
  expect(await two.apply({ type: 'remove', messages: [right] })).toMatch(/in the meantime/);
  rmSync(tree.path('left/1'));
  expect(await two.apply({ type: 'refile', messages: [left], to: 'done' })).toMatch(/in the meantime/);
  expect(numbers()).toEqual(['2', '2', '']);

  await one.apply({ type: 'refile', messages: [single], to: 'elsewhere' });
  expect(await two.apply({ type: 'refile', messages: [single, last], to: 'done' })).toBeUndefined();
  expect(tree.subjects('done').sort()).toEqual(['Single', 'Twin']);
});

test('new mail is news at both servers, with one count, also after the channel was cut', async () => {
  const { one, two, first, second } = pair;
  const watching = await watch(two);
  await expect.poll(watching.wakes, patiently).toBeGreaterThan(0);
  let wakes = watching.wakes();
  await deliver(first, letter('Early'));
  await expect.poll(watching.wakes, patiently).toBeGreaterThan(wakes);

  wakes = watching.wakes();
  const cut = `SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_database ON oid = database
    WHERE locktype = 'advisory' AND datname = current_database()`;
  expect(psql(first.env.MAILHOUSE_DATABASE_URL, cut)).toBe('t\nt');
  await deliver(first, letter('Missed'));
  await expect.poll(watching.wakes, patiently).toBeGreaterThan(wakes);
  await deliver(second, letter('Late'));
  for (const { api } of [one, two]) {
    expect((await api.delivery.news.query()).arrivals).toMatchObject({ total: 3, last: { text: 'Sender: Late' } });
  }
});

test('signing out at one server ends a subscription at the other', async () => {
  const leaving = await Client.signedIn(pair.first, OWNER);
  const { ended } = await watch(leaving.at(pair.second));
  await leaving.api.session.signOut.mutate();
  expect(await ended).toContain('UNAUTHORIZED');
});

test('wrong passwords count together, however many arrive at once', async () => {
  const guess = (_, index) =>
    new Client(index % 2 ? pair.first : pair.second).api.session.signIn
      .mutate({ address: 'nobody@example.org', password: 'wrong' })
      .catch(({ data }) => data.httpStatus);
  expect((await Promise.all(Array.from({ length: 8 }, guess))).sort()).toEqual([
    401, 401, 401, 429, 429, 429, 429, 429,
  ]);
});

test("a further server leaves the others' spools alone, and drops its index of a removed account", async () => {
  const { first, second } = pair;
  const inUse = ['spool', 'server-2/spool'].map((spool) => join(first.data, spool, 'in-use'));
  for (const path of inUse) writeFileSync(path, '');
  const cache = join(first.directory, 'cache');
  const [third, fourth] = [first.peer(), first.peer({ MAILHOUSE_CACHE: cache })];
  try {
    await Promise.all([third.start(), fourth.start()]);
    expect(inUse.map(existsSync)).toEqual([true, true]);
    first.addUser('kim@example.org');
    await (await Client.signedIn(second, 'kim@example.org')).at(fourth).rows();
    expect(readdirSync(join(cache, 'index'))).not.toEqual([]);
    await user(first, 'remove', 'kim@example.org');
    await expect.poll(() => readdirSync(join(cache, 'index')), patiently).toEqual([]);
  } finally {
    await Promise.all([third.stop('SIGKILL'), fourth.stop('SIGKILL')]);
  }
});
