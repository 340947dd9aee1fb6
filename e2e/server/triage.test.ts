import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Client } from './client.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const OWNER = 'owner@example.org';
const WAIT = { timeout: 30_000 };
const folder = (name: string, ...subjects: string[]) =>
  Object.fromEntries(subjects.map((subject, at) => [`${name}/${at + 1}`, letter(subject)]));

const site = new Site();
const tree = site.tree('owner', {
  ...folder('lists', 'Soon', 'Later', 'Filed', 'Overdue'),
  'lists/.mh_sequences': 'todo: 1\n',
  ...folder('pets', 'Ant', 'Bee', 'Cat', 'Dog'),
  'pets/.mh_sequences': 'todo: 3\ncur: 3\n',
  ...folder('source', 'Old', 'New', 'Last'),
  ...folder('target', 'Old'),
});
let client: Client;

beforeAll(async () => {
  site.addUser(OWNER, tree);
  client = await Client.signedIn(await site.start(), OWNER);
}, 60_000);
afterAll(() => site.dispose());

test('a snooze outlasts a restart and a renamed folder, and leaves alone what was filed since', async () => {
  const [soon, later, filed, overdue] = (await client.rows('lists')).map(({ reference }) => reference);
  const snooze = (messages, wakeAt) => client.apply({ type: 'refile', messages, to: 'snoozed', wakeAt });
  await snooze([overdue], 1);
  await expect.poll(() => tree.messages('lists')[4], WAIT).toBe(letter('Overdue'));

  const byArrival = await client.api.lists.sorted.query({ folder: 'lists', sort: 'received' });
  expect(byArrival.items[0].rows[0]).toMatchObject({
    subject: 'Overdue',
    received: expect.closeTo(Date.now() / 1000, -3),
  });

  const far = Date.now() + 1e9;
  await snooze([soon, later, filed], far);
  await client.apply({ type: 'rename-folder', folder: 'lists', to: 'news' });
  const asleep = (message) => ({ ...message, folder: 'snoozed', number: undefined });
  await snooze([soon, filed].map(asleep), Date.now() + 4000);
  await client.apply({ type: 'refile', messages: [filed], to: 'done' });
  await site.stop('SIGKILL');
  await site.start();

  await expect
    .poll(() => ['news', 'snoozed', 'done'].map((name) => tree.subjects(name)), WAIT)
    .toEqual([['Overdue', 'Soon'], ['Later'], ['Filed']]);
  expect((await client.rows('news')).map(({ sequences }) => sequences.sort())).toEqual([
    ['unseen'],
    ['todo', 'unseen'],
  ]);
  expect(await client.api.messages.wakeTime.query(asleep(later))).toBe(far);
}, 120_000);

test('a range is that between two messages, whatever their numbers are by now', async () => {
  const [, bee, cat] = (await client.rows('pets')).map(({ reference }) => reference);
  rmSync(tree.path('pets/1'));
  await client.apply({ type: 'pack-folder', folder: 'pets' });
  const { messages } = await client.api.messages.keys.query({ folder: 'pets', ends: [cat, bee] });
  expect(messages).toEqual([
    [bee.key, 1, []],
    [cat.key, 2, ['todo']],
  ]);

  // A former number that another message has taken gives way to the next.
  await client.apply({ type: 'refile', messages: [bee, cat], to: 'away' });
  await expect(client.api.messages.keys.query({ folder: 'pets', ends: [cat, bee] })).rejects.toThrow(
    'no longer in pets',
  );
  tree.write('pets/1', letter('Elk'));
  await client.apply({ type: 'refile', messages: [bee, cat], to: 'pets', numbers: [1, 2] });
  expect(tree.subjects('pets')).toEqual(['Elk', 'Cat', 'Dog', 'Bee']);
}, 60_000);

test('undoing a link takes away only the copies that it made, and never the last', async () => {
  const messages = (await client.rows('source')).map(({ reference }) => reference);
  const link = randomUUID();
  await client.apply({ id: link, type: 'refile', messages, to: 'target', link: true });
  expect(tree.subjects('target')).toEqual(['Old', 'New', 'Last']);
  rmSync(tree.path('source/3'));
  await client.apply({ type: 'unlink', messages, link });
  expect([tree.subjects('source'), tree.subjects('target')]).toEqual([
    ['Old', 'New'],
    ['Old', 'Last'],
  ]);
}, 60_000);
