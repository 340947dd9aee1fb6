import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Filing } from '@mailhouse/mailbox/filing/filing';
import { LiveIndex } from '@mailhouse/mailbox/index/live-index';
import { Locator } from '@mailhouse/mailbox/index/locator';
import { TreeMirror } from '@mailhouse/mailbox/index/tree-mirror';
import { openConfinedTree, ownerOf } from '@mailhouse/mailbox/opening/owner';
import { readBodies } from '@mailhouse/mailbox/sync/bodies';
import { afterAll, afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { letter, Site } from '../server/site.fixture.ts';

const site = new Site();
let trees = 0;
afterAll(() => site.dispose());
afterEach(() => vi.restoreAllMocks());

const upTo = (count: number) => Array.from({ length: count }, (_, at) => at + 1);
const letters = (folder: string, count: number) =>
  Object.fromEntries(upTo(count).map((number) => [`${folder}/${number}`, letter(`${folder} ${number}`)]));

async function open(files) {
  const tree = site.tree(`owner${trees++}`, files);
  const mount = { ...tree, address: 'owner@example.org', extraAddresses: [] };
  const opened = openConfinedTree(mount);
  const listener = { changed() {}, failed: (error) => Promise.reject(error) };
  const index = new LiveIndex(opened, join(tree.home, 'index.db'), ownerOf(opened.profile, mount), listener);
  onTestFinished(() => index.close());
  await index.use((mirror) => mirror.update('thorough'));
  const locator = new Locator(opened, index);
  const referencesIn = (folder: string) =>
    index.use((mirror) =>
      [...mirror.folders.get(folder).numbers].map((number) => locator.referenceTo(mirror.refresh({ folder, number }))),
    );
  return { tree, index, locator, filing: new Filing(opened, index, locator), referencesIn };
}

/** How many turns the event loop gets during `work`, on a clock that makes every step seem slow. */
async function turnsDuring(work) {
  let [now, turns] = [performance.now(), 0];
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => ++now);
  let ticker = setImmediate(function tick() {
    turns++;
    ticker = setImmediate(tick);
  });
  await work();
  clearImmediate(ticker);
  clock.mockRestore();
  return turns;
}

test('one look at the tree settles a whole batch of messages that are gone', async () => {
  const { tree, filing, locator, referencesIn } = await open(letters('inbox', 30));
  const messages = await referencesIn('inbox');
  for (const number of upTo(29)) rmSync(tree.path(`inbox/${number}`));
  const update = vi.spyOn(TreeMirror.prototype, 'update');
  expect(await readBodies(locator, messages)).toMatchObject([{ key: messages[29].key }]);
  expect(await filing.remove(messages)).toBe(29);
  expect(update.mock.calls.filter(([effort]) => effort === 'thorough')).toHaveLength(2);
});

test('a batch of many messages gives the event loop turns', async () => {
  const { filing, referencesIn } = await open(letters('inbox', 200));
  const messages = await referencesIn('inbox');
  for (const work of [
    () => filing.apply({ id: '', type: 'mark', messages, add: ['flagged'], remove: [] }),
    () => filing.apply({ id: '', type: 'refile', messages, to: 'f1' }),
  ]) {
    expect(await turnsDuring(work)).toBeGreaterThan(20);
  }
});
