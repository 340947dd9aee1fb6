import { EventEmitter } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { formatRanges } from '@mailhouse/core/sequences/ranges';
import { Filing } from '@mailhouse/mailbox/filing/filing';
import { applyToFolder } from '@mailhouse/mailbox/filing/folder-operations';
import { DirectoryWatch } from '@mailhouse/mailbox/index/directory-watch';
import { LiveIndex } from '@mailhouse/mailbox/index/live-index';
import { Locator } from '@mailhouse/mailbox/index/locator';
import { TreeMirror } from '@mailhouse/mailbox/index/tree-mirror';
import { FolderOrder } from '@mailhouse/mailbox/lists/folder-order';
import { openConfinedTree, ownerOf } from '@mailhouse/mailbox/opening/owner';
import { Room } from '@mailhouse/mailbox/quota/room';
import { Receiving } from '@mailhouse/mailbox/receiving/receiving';
import { readBodies } from '@mailhouse/mailbox/sync/bodies';
import { Sync } from '@mailhouse/mailbox/sync/sync';
import { storeMessage } from '@mailhouse/store/delivery/store-message';
import { afterAll, afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { requireProgram } from '../programs.ts';
import { letter, Site } from '../server/site.fixture.ts';

// The real calls, counted.
vi.mock('node:fs', async (original) => {
  const real = await original();
  const counted = ['opendirSync', 'readdirSync', 'statSync', 'statfsSync', 'watch'];
  return { ...real, ...Object.fromEntries(counted.map((name) => [name, vi.fn(real[name])])) };
});
const { linkSync, mkdirSync, renameSync, rmSync, symlinkSync } = fs;
const patiently = { timeout: 20_000 };

const site = new Site();
let trees = 0;
afterAll(() => site.dispose());
afterEach(() => {
  vi.restoreAllMocks();
  vi.resetAllMocks();
});

const upTo = (count: number) => Array.from({ length: count }, (_, at) => at + 1);
const letters = (folder: string, count: number) =>
  Object.fromEntries(upTo(count).map((number) => [`${folder}/${number}`, letter(`${folder} ${number}`)]));

/** A watch that never reports. */
const mute = () => Object.assign(new EventEmitter(), { close() {} });
/** Leaves only events, where the stamps of directories are also compared twice a second. */
const stopRounds = () => vi.spyOn(DirectoryWatch.prototype, 'check').mockImplementation(() => {});
const emptyFolders = (count: number) => Object.fromEntries(upTo(count).map((number) => [`f${number}/.keep`, '']));

async function open(files, tree = site.tree(`owner${trees++}`, files)) {
  const mount = { ...tree, address: 'owner@example.org', extraAddresses: [] };
  const opened = openConfinedTree(mount);
  const owner = ownerOf(opened, mount);
  const listener = { changed() {}, failed: (error) => Promise.reject(error) };
  const index = new LiveIndex(opened, join(tree.home, 'index.db'), owner, listener);
  onTestFinished(() => index.close());
  await index.use((mirror) => mirror.update('thorough'));
  const locator = new Locator(opened, index);
  const parts = { tree: opened, owner, index, locator, filing: new Filing(opened, index, locator) };
  const referencesIn = (folder: string) =>
    index.use((mirror) =>
      [...mirror.folders.get(folder).numbers].map((number) => locator.referenceTo(mirror.refresh({ folder, number }))),
    );
  /** What the index knows by itself, with nobody asking it to look. */
  const totals = () =>
    index.use(({ folders }) => Object.fromEntries([...folders].map(([name, { numbers }]) => [name, numbers.length])));
  const deliver = (subject: string) => storeMessage(opened, bytesSource(Buffer.from(letter(subject))));
  return { ...parts, tree, parts, sync: new Sync(parts), referencesIn, totals, deliver };
}

/** The paths within the tree that were given to one of the counted calls. */
const pathsGiven = (tree, ...calls) =>
  calls
    .flatMap(({ mock }) => mock.calls.map(([path]) => String(path)))
    .filter((path) => path.startsWith(tree.path('')));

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
  expect(await filing.apply({ type: 'remove', messages })).toBe(29);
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

test('opening many folders, and packing, give the event loop turns', async () => {
  const tree = site.tree('slow', { ...letters('inbox', 200), ...emptyFolders(200) });
  rmSync(tree.path('inbox/1'));
  let parts;
  expect(await turnsDuring(async () => ({ parts } = await open({}, tree)))).toBeGreaterThan(20);
  expect(await turnsDuring(() => applyToFolder(parts, { type: 'pack-folder', folder: 'inbox' }))).toBeGreaterThan(100);
  expect(Object.keys(tree.messages('inbox')).map(Number)).toEqual(upTo(199));
});

describe('one change', () => {
  test('lists no folder and looks at no other, and the next pull has just that change', async () => {
    const odd = upTo(600).map((at) => 2 * at - 1);
    const files = Object.fromEntries(odd.map((number) => [`inbox/${number}`, letter(`m${number}`)]));
    const sequences = `cur: 5\nunseen: ${formatRanges(odd)}\n# mine\n`;
    const { tree, index, parts, filing, sync, referencesIn, deliver } = await open({
      ...files,
      ...emptyFolders(20),
      'inbox/.mh_sequences': sequences,
    });
    const messages = await referencesIn('inbox');
    await expect.poll(() => index.use((mirror) => mirror.hasBacklog), patiently).toBe(false);
    const { cursor } = await sync.pull({ held: ['inbox', 'f1'] });
    vi.clearAllMocks();
    stopRounds();

    expect(await deliver('new')).toEqual({ folder: 'inbox', number: 1200 });
    await filing.apply({ type: 'mark', messages: [messages[300]], add: ['flagged'], remove: ['unseen'] });
    await filing.apply({ type: 'refile', messages: [messages[1]], to: 'f1' });
    await filing.apply({ type: 'remove', messages: [messages[2]] });
    await applyToFolder(parts, { type: 'make-folder', folder: 'f1/new' });
    const changes = await sync.pull({ cursor, held: ['inbox', 'f1'] });

    expect(pathsGiven(tree, fs.opendirSync, fs.readdirSync)).toEqual([tree.path('f1/new')]);
    expect(pathsGiven(tree, fs.statSync).filter((path) => /\/f(?!1\b)\d/.test(path))).toEqual([]);
    const unseen = formatRanges([...odd.filter((number) => ![3, 5, 601].includes(number)), 1200]);
    expect(tree.read('inbox/.mh_sequences')).toBe(`cur: 5\nunseen: ${unseen}\nflagged: 601\n# mine\n`);
    expect(changes.folders).toContainEqual({ name: 'inbox', total: 599, unseen: 598 });
    expect(changes.rows.map(({ folder, number, sequences }) => `${folder}/${number} ${sequences}`).sort()).toEqual([
      'f1/1 unseen',
      'inbox/1200 unseen',
      'inbox/601 flagged',
    ]);
    expect(changes.vacated.map(({ number }) => number).sort()).toEqual([3, 5]);
  });

  test('is in the index with its sequences as soon as a delivery returns, in any folder', async () => {
    vi.mocked(fs.watch).mockImplementation(mute);
    stopRounds();
    const { tree, parts, sync } = await open({ ...emptyFolders(1), '../.maildelivery': '* - folder A f1\n' });
    const { cursor } = await sync.pull({ held: ['f1'] });
    const receiving = new Receiving({ ...parts, room: new Room('id') }, { ...tree, address: 'owner@example.org' });
    await receiving.deliver(bytesSource(Buffer.from(letter('New'))), {}, false);
    expect((await sync.pull({ cursor, held: ['f1'] })).rows).toMatchObject([{ subject: 'New', sequences: ['unseen'] }]);
  });

  test('is told after a restart as just that, also if it was made meanwhile', async () => {
    const before = await open({ ...letters('inbox', 1100), 'inbox/.mh_sequences': 'unseen: 2-1100\n' });
    const { cursor } = await before.sync.pull({ held: ['inbox'] });
    await before.index.close();
    before.tree.write('inbox/.mh_sequences', 'unseen: 2-511 513-1100\n');
    rmSync(before.tree.path('inbox/1024'));
    const { sync } = await open({}, before.tree);
    expect(await sync.pull({ cursor, held: ['inbox'] })).toMatchObject({
      folders: [{ name: 'inbox', total: 1099, unseen: 1097 }],
      rows: [{ number: 512, sequences: [] }],
      vacated: [{ number: 1024 }],
    });
  });
});

describe.runIf(requireProgram('nmh'))('a delivery and a mark, when the events of what nmh did have not come', () => {
  const RCVSTORE = 'echo "Subject: theirs" | rcvstore +inbox';
  test.each([
    [`${RCVSTORE} -seq b`, 5, 'unseen: 2-5\na: 3\nb: 4\nflagged: 1\n'],
    [`${RCVSTORE} -nounseen`, 5, 'unseen: 2-3 5\na: 3\nflagged: 1\n'],
    [`${RCVSTORE}; ${RCVSTORE}; rmm +inbox 4`, 6, 'unseen: 2-3 5-6\na: 3\nflagged: 1\n'],
    ['rmm +inbox 3', 3, 'unseen: 2-3\nflagged: 1\n'],
    ['rmm +inbox 2; folder +inbox -pack', 3, 'unseen: 2-3\na: 2\nflagged: 1\n'],
    ['echo "a: 3-9" > $(mhpath +inbox)/.mh_sequences', 4, 'a: 3 5-9\nunseen: 4\nflagged: 1\n'],
  ])('%s', async (line, number, sequences) => {
    vi.mocked(fs.watch).mockImplementation(mute);
    stopRounds();
    const { tree, filing, referencesIn, deliver } = await open({
      ...letters('inbox', 3),
      'inbox/.mh_sequences': 'unseen: 2-3\na: 3\n',
    });
    const [first] = await referencesIn('inbox');
    tree.nmh(line);
    const theirs = tree.messages('inbox');
    expect(await deliver('ours')).toEqual({ folder: 'inbox', number });
    await filing.apply({ type: 'mark', messages: [first], add: ['flagged'], remove: [] });
    expect(tree.messages('inbox')).toEqual({ ...theirs, [number]: letter('ours') });
    expect(tree.read('inbox/.mh_sequences').replace(/^cur.*\n/, '')).toBe(sequences);
  });
});

describe('what other programs do', () => {
  const NFS = 0x6969;
  const WAYS = {
    'by its events alone': stopRounds,
    'with no watches left': () =>
      vi.mocked(fs.watch).mockImplementation(() => {
        throw new Error('ENOSPC');
      }),
    'on a network file system': () => {
      vi.mocked(fs.watch).mockImplementation(mute);
      vi.mocked(fs.statfsSync).mockReturnValue({ type: NFS });
    },
  };
  test.each(Object.keys(WAYS))('shows %s', async (way) => {
    WAYS[way]();
    const { tree, index, totals } = await open({ ...letters('a/b', 1), ...letters('c', 1), 'c/.mh_sequences': '' });
    symlinkSync('d/b', tree.path('link'));
    symlinkSync('..', tree.path('c/loop'));
    tree.write('c/2', letter('new'));
    await expect.poll(totals, patiently).toEqual({ inbox: 0, a: 0, 'a/b': 1, c: 2 });
    renameSync(tree.path('a'), tree.path('d'));
    rmSync(tree.path('inbox'), { recursive: true });
    mkdirSync(tree.path('inbox'));
    await expect.poll(totals, patiently).toEqual({ inbox: 0, d: 0, 'd/b': 1, link: 1, c: 2 });
    tree.write('inbox/1', letter('again'));
    tree.write('c/.mh_sequences', 'unseen: 2\n');
    await expect.poll(totals, patiently).toMatchObject({ inbox: 1 });
    await expect.poll(() => index.use(({ folders }) => folders.get('c').countIn('unseen')), patiently).toBe(1);
  });

  test('shows although the kernel has dropped its event', async () => {
    WAYS['by its events alone']();
    const { tree, totals } = await open({ ...letters('busy', 1), ...letters('quiet', 1) });
    const queued = Number(fs.readFileSync('/proc/sys/fs/inotify/max_queued_events', 'utf8'));
    for (let events = 0; events <= queued; events += 2) {
      linkSync(tree.path('busy/1'), tree.path('busy/2'));
      fs.unlinkSync(tree.path('busy/2'));
    }
    tree.write('quiet/2', letter('unheard'));
    await expect.poll(totals, patiently).toMatchObject({ busy: 1, quiet: 2 });
  });

  test('is looked for in few of the folders at a time, while nothing happens', async () => {
    const { tree } = await open(emptyFolders(300));
    vi.clearAllMocks();
    const looksAt = (path: string) => pathsGiven(tree, fs.statSync).filter((each) => each === path).length;
    // Each round starts with the root.
    await expect.poll(() => looksAt(tree.path('')), patiently).toBeGreaterThan(1);
    expect(pathsGiven(tree, fs.statSync).length).toBeLessThanOrEqual(looksAt(tree.path('')) * 41);
  });
});

test('a folder that is sorted in several slices comes out in order', async () => {
  const subjects = upTo(2100).map((number) => `s${(number * 7919) % 1000}`);
  const { index } = await open(Object.fromEntries(subjects.map((subject, at) => [`inbox/${at + 1}`, letter(subject)])));
  const order = new FolderOrder({ folder: 'inbox', sort: 'subject', isAscending: true, isGrouped: false });
  await expect.poll(() => index.use((mirror) => mirror.hasBacklog), patiently).toBe(false);
  const expected = upTo(2100).sort((a, b) => subjects[a - 1].localeCompare(subjects[b - 1]) || b - a);
  expect(await index.use((mirror) => order.numbersIn(mirror))).toEqual(expected);
});
