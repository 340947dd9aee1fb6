import { randomUUID } from 'node:crypto';
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeEach, expect, test, vi } from 'vitest';
import { letter, MailTree } from '../server/site.fixture.ts';
import { Tab } from './device.fixture.ts';
import { openGround, Server } from './server.fixture.ts';

const ground = await openGround();
let tree: MailTree;
let server: Server;
let tab: Tab;
let isOffline: boolean;

beforeEach(async () => {
  const files = { 'inbox/3': letter('One'), 'work/5': letter('Two'), 'notes/plan.txt': '', 'empty/,1': '' };
  tree = new MailTree(join(ground.directory, randomUUID()), files);
  symlinkSync('work', tree.path('linked'));
  server = await new Server(ground.once, tree).start();
  isOffline = false;
  tab = new Tab(randomUUID(), async (method, input) =>
    isOffline ? Promise.reject(new Error()) : server[method](input),
  );
  await tab.replica.settled();
});
afterEach(() => {
  vi.restoreAllMocks();
  tab.close();
  return server.stop();
});
afterAll(() => ground.close());

const paths = () => readdirSync(tree.home, { recursive: true }).filter((path) => !path.startsWith('index.db'));

async function apply(operation) {
  tab.replica.apply({ id: randomUUID(), ...operation });
  await tab.replica.settled();
}

function referenceIn(folder: string) {
  const { listings, cursor } = tab.replica.snapshot.get().mail;
  const [{ key, number }] = listings.get(folder).rows.values();
  return { key, folder, number, epoch: cursor.split('.')[0] };
}

test.each([
  [{ type: 'make-folder', folder: '../outside' }, 'may start with'],
  [{ type: 'rename-folder', folder: 'work', to: '../outside' }, 'may start with'],
  [{ type: 'rename-folder', folder: 'work', to: 'inbox/7' }, 'digits'],
  [{ type: 'rename-folder', folder: 'work', to: 'empty' }, 'empty exists'],
  [{ type: 'rename-folder', folder: 'work', to: 'work/in' }, 'into itself'],
  [{ type: 'rename-folder', folder: 'inbox', to: 'old' }, 'has to stay'],
  [{ type: 'rename-folder', folder: 'linked', to: 'a/b' }, 'symbolic link'],
  [{ type: 'rename-folder', folder: '..', to: 'home' }, 'renamed or removed'],
  [{ type: 'rename-folder', folder: 'work', to: 'x'.repeat(300) }, 'longer than the 255 bytes'],
  [{ type: 'remove-folder', folder: 'work' }, 'holds mail'],
  [{ type: 'remove-folder', folder: 'notes' }, 'holds other files'],
  [{ type: 'pack-folder', folder: 'absent' }, 'renamed or removed'],
])('a refusal is told, and changes no file: %#', async (operation, reason) => {
  const before = paths();
  await apply(operation);
  expect(tab.reports).toEqual([expect.stringContaining(reason)]);
  expect(paths()).toEqual(before);
});

test('a folder with nothing but backups is removed', async () => {
  await apply({ type: 'remove-folder', folder: 'empty' });
  expect(paths()).not.toContain('Mail/empty');
});

test('a copy keeps its own key when its source is deleted and brought back', async () => {
  const source = referenceIn('inbox');
  await apply({ type: 'refile', messages: [source], to: 'copies', link: true });
  await apply({ type: 'refile', messages: [source], to: 'copies', link: true });
  await apply({ type: 'refile', messages: [source], to: 'trash' });
  await apply({ type: 'refile', messages: [{ ...source, folder: 'trash' }], to: 'inbox' });
  expect(['inbox', 'copies', 'trash'].map((folder) => tree.subjects(folder))).toEqual([['One'], ['One'], []]);
});

test('new mail keeps its key when a link to it is deleted, and when it is refiled after that', async () => {
  const source = referenceIn('inbox');
  await apply({ type: 'refile', messages: [source], to: 'copies', link: true });
  await apply({ type: 'remove', messages: [referenceIn('copies')] });
  await apply({ type: 'refile', messages: [source], to: 'done' });
  expect([tree.subjects('copies'), tree.subjects('done'), tab.reports]).toEqual([[], ['One'], []]);
  expect(referenceIn('done').key).toBe(source.key);
});

test('when storage fills up, the queue goes on from memory, in order', async () => {
  const messages = [referenceIn('inbox')];
  isOffline = true;
  await apply({ type: 'refile', messages, to: 'first' });
  expect(tab.replica.isAtRisk).toBe(false);
  vi.spyOn(IDBObjectStore.prototype, 'add').mockImplementation(() => {
    throw new DOMException('full', 'QuotaExceededError');
  });
  await apply({ type: 'refile', messages, to: 'second' });
  expect([tab.replica.isAtRisk, tab.reports]).toEqual([true, [expect.stringContaining('it is full')]]);

  isOffline = false;
  tab.replica.wake();
  await tab.replica.settled();
  tab.load();
  await tab.replica.settled();
  expect([tree.subjects('first'), tree.subjects('second')]).toEqual([[], ['One']]);
});
