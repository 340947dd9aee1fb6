// The app's lists over a real server, on a device that holds only some of a folder's rows.
import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { Conversations } from '../../apps/web/src/replica/lists/conversations.ts';
import { FolderViews } from '../../apps/web/src/replica/lists/folder-views.ts';
import { Replica } from '../../apps/web/src/replica/replica.ts';
import { Client } from './client.fixture.ts';
import { letter, Site } from './site.fixture.ts';

const COUNT = 600;
const received = (hour: number) => ({ Received: `by mx; ${new Date(Date.UTC(2024, 0, 1, hour)).toUTCString()}` });
// The order of arrival has nothing to do with the numbers, as after an import.
const hourOf = (number: number) => (number * 257) % COUNT;
const FILES = {
  ...Object.fromEntries(
    Array.from({ length: COUNT }, (_, at) => [
      `inbox/${at + 1}`,
      letter(`h${hourOf(at + 1)}`, received(hourOf(at + 1))),
    ]),
  ),
  'work/1': letter('far', { ...received(0), References: '<h599@example.net>' }),
};

const site = new Site();
const tree = site.tree('owner', FILES);
const patiently = { timeout: 20_000 };
let client: Client;

beforeAll(async () => {
  site.addUser('owner@example.org', tree);
  await site.start();
  client = await Client.signedIn(site, 'owner@example.org');
  await vi.waitUntil(async () => (await client.api.search.find.query({ query: 'far' })).remaining === 0, patiently);
}, 60_000);
afterAll(() => site.dispose());

async function device() {
  const { api } = client;
  const asked = { stretches: 0, places: 0 };
  const replica = new Replica({
    feed: {
      pull: (pull) => api.sync.pull.query(pull),
      push: (operations) => api.sync.push.mutate({ operations }),
      explain: (error) => ({ message: String(error), cause: 'server' }),
    },
    depthOf: () => 0,
    report: (problem) => expect.fail(problem),
  });
  const conversations = new Conversations(replica, (threads, folder) => {
    asked.places++;
    return api.conversations.places.query({ threads, folder });
  });
  const query = (input) => {
    asked.stretches++;
    return api.lists.stretch.query(input);
  };
  const lists = new FolderViews({ api: { lists: { stretch: { query } } }, replica, conversations });
  replica.wake();
  await replica.settled();
  const view = lists.of('inbox', { sort: 'received', isAscending: false, isGrouped: true });
  view.subscribe(() => {});
  /** As the list does at each drawing. */
  const look = (offset: number, count: number) => {
    const { items } = view.get();
    items.show(offset, count);
    return Array.from({ length: count }, (_, at) => items.at(offset + at)?.row.subject);
  };
  return { replica, view, look, asked };
}

const hours = (from: number, count: number) => Array.from({ length: count }, (_, at) => `h${from - at}`);

test('any stretch of the order comes right, and a message is found wherever it stands', async () => {
  const { view, look } = await device();
  await expect.poll(() => look(0, 20), patiently).toEqual(hours(599, 20));
  expect(view.get().items.length).toBe(COUNT);
  await expect.poll(() => look(580, 20), patiently).toEqual(hours(19, 20));
  expect(view.get().items.at(300)).toBeUndefined();

  const { items } = await client.api.search.find.query({ query: 'subject:h299' });
  const [row] = items[0].rows;
  view.seek(row.key);
  await expect.poll(() => view.get().items.indexOf(row), patiently).toBe(300);
  for (let offset = 0; offset < COUNT; offset += 100)
    await expect.poll(() => look(offset, 100), patiently).toEqual(hours(599 - offset, 100));
});

test('filing, flags and new mail ask for neither the order nor the conversations again', async () => {
  const { replica, view, look, asked } = await device();
  await expect.poll(() => [look(0, 3), view.get().items.at(0)?.count], patiently).toEqual([hours(599, 3), 2]);
  const before = { ...asked };
  const { key, folder, number } = view.get().items.at(1).row;
  replica.apply({ id: randomUUID(), type: 'mark', messages: [{ key, folder, number }], add: ['flagged'], remove: [] });
  replica.apply({ id: randomUUID(), type: 'refile', messages: [{ key, folder, number }], to: 'work' });
  expect(look(0, 3)).toEqual(['h599', 'h597', 'h596']);
  await replica.settled();

  // It joins two conversations, of which one has to take the other's name.
  tree.write('inbox/601', letter('both', { ...received(700), References: '<h597@example.net> <h595@example.net>' }));
  const lookAgain = async () => {
    replica.wake();
    await replica.settled();
    return [
      look(0, 4),
      view
        .get()
        .items.at(0)
        .rows.map(({ subject }) => subject),
    ];
  };
  await expect.poll(lookAgain, patiently).toEqual([
    ['both', 'h599', 'h596', 'h594'],
    ['both', 'h597', 'h595'],
  ]);
  expect(asked).toEqual(before);
});

test('a search tells where a message stands among its results', async () => {
  const { items } = await client.api.search.find.query({ query: 'in:inbox', offset: 300, count: 1 });
  const [row] = items[0].rows;
  const locate = async (query) => (await client.api.search.find.query({ query, locate: row.key })).located;
  expect([await locate('in:inbox'), await locate('far')]).toEqual([{ index: 300, row }, undefined]);
});
