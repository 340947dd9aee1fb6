import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { snapshotDirectory } from '@mailhouse/mailbox/snapshot/snapshot';
import { isLocked } from '@mailhouse/store/locking/lock';
import { openTree } from '@mailhouse/store/tree';
import fc from 'fast-check';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { copiedPath, profileWithPath } from './copied-profile.ts';
import { writeSnapshot } from './write-snapshot.ts';

const top = fs.mkdtempSync(join(tmpdir(), 'mailhouse-snapshot-'));
afterAll(() => fs.rmSync(top, { recursive: true }));

const END = { is: 'end' };
const FILE = [
  { is: 'contents', parts: [{ file: 0, length: 2, end: { mode: 0o6755, accessedAt: 0, modifiedAt: 0 } }] },
  Buffer.from('hi'),
];
const names = (...list: object[]) => ({ is: 'names', names: list });
const file = (name: string) => ({ kind: 'file', name, file: 0 });

/** Writes beside a directory `other`, which has to stay empty. */
async function written(pieces: unknown[]) {
  const parent = fs.mkdtempSync(join(top, 'copy-'));
  fs.mkdirSync(join(parent, 'other'));
  async function* stream() {
    for (const piece of pieces) yield piece instanceof Error ? Promise.reject(piece) : piece;
  }
  const copied = await writeSnapshot(stream(), join(parent, 'copy'));
  expect([fs.readdirSync(parent), fs.readdirSync(join(parent, 'other'))]).toEqual([['copy', 'other'], []]);
  return { ...copied, path: join(parent, 'copy') };
}

test.each([
  ['a name leaves the tree', [...FILE, names(file('../other/1')), END]],
  ['a name leaves the tree', [...FILE, names(file('/1')), END]],
  // Latin-1 would make a slash of U+012F.
  ['not the bytes of a path', [...FILE, names(file('..\u012fother\u012f1')), END]],
  ['lies in no directory', [...FILE, names({ kind: 'link', name: 'a', target: '../other' }, file('a/1')), END]],
  ['is named twice', [...FILE, names({ kind: 'link', name: 'a', target: '../other/1' }, file('a')), END]],
  ['never sent', [names(file('1')), END]],
  ['out of order', [...FILE, ...FILE, END]],
  ['not those that it announced', [FILE[0], Buffer.from('long'), END]],
  ['malformed', [null]],
  ['ended too soon', [...FILE, names(file('1'))]],
  ['gone away', [...FILE, new Error('gone away')]],
])('a bad snapshot is a problem, and writes nothing outside its copy: %s', async (reason, pieces) => {
  expect(await written(pieces)).toMatchObject({ isCutShort: true, problems: [expect.stringContaining(reason)] });
});

test('whatever names a snapshot has, they stay in its copy', async () => {
  const name = fc.array(fc.constantFrom('a', 'a', 'b', '..', '.', '', 'other'), { minLength: 1, maxLength: 3 });
  const path = name.map((parts) => parts.join('/'));
  const named = fc.record({
    kind: fc.constantFrom('file', 'directory', 'link'),
    name: path,
    target: fc.constantFrom('../other', '../other/1', '..', 'a'),
    file: fc.constant(0),
    mode: fc.constant(0o700),
  });
  const staysInside = async (list: object[]) => void (await written([...FILE, ...list.map((one) => names(one)), END]));
  await fc.assert(fc.asyncProperty(fc.array(named, { maxLength: 5 }), staysInside), { seed: 1, numRuns: 60 });
});

test('set-id bits are dropped, and a name that the disk refuses costs only what it holds', async () => {
  const long = 'x'.repeat(300);
  const directories = ['a', long].map((name) => ({ kind: 'directory', name, mode: 0o7755 }));
  const copy = await written([...FILE, names(...directories, file(`${long}/1`), file('a/1')), END]);
  expect(copy).toMatchObject({ isCutShort: false, problems: [expect.stringContaining('ENAMETOOLONG')] });
  expect(['a', 'a/1'].map((name) => fs.statSync(join(copy.path, name)).mode & 0o7777)).toEqual([0o755, 0o755]);
});

test("a copy's profile names the copy, and no other mailbox", () => {
  const paths = ['post/mh', '../other/Mail', '/other', '', '.mh_profile', 'a\nb'];
  expect(paths.map(copiedPath)).toEqual(['post/mh', 'Mail', 'Mail', 'Mail', 'Mail', 'Mail']);
  expect(Buffer.from(profileWithPath('PATH:\n ../other\nInbox: in\n', 'Mail') ?? []).toString()).toBe(
    'Path: Mail\nInbox: in\n',
  );
  expect(profileWithPath('no profile', 'Mail')).toBeUndefined();
});

test('a snapshot that is not read lets go of its locks, and still ends whole', async () => {
  const home = join(top, 'home');
  const sequences = join(home, 'Mail/inbox/.mh_sequences');
  fs.mkdirSync(join(home, 'Mail/inbox'), { recursive: true });
  fs.writeFileSync(join(home, '.mh_profile'), 'Path: Mail\n');
  fs.writeFileSync(sequences, 'unseen: 1\n');
  fs.writeFileSync(join(home, 'Mail/inbox/1'), Buffer.alloc(2e6));
  vi.useFakeTimers({ toFake: ['setTimeout', 'Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const pieces = snapshotDirectory(home, openTree(join(home, '.mh_profile'), { home, confined: true }));
  const first = await pieces.next();
  expect(await isLocked(sequences, 'fcntl')).toBe(true);
  vi.advanceTimersByTime(15_000);
  expect(await isLocked(sequences, 'fcntl')).toBe(false);
  vi.useRealTimers();

  fs.renameSync(join(home, 'Mail/inbox/1'), join(home, 'Mail/inbox/2'));
  fs.writeFileSync(sequences, 'unseen: 2\n');
  const all = [first.value];
  for await (const piece of pieces) all.push(piece);
  const copy = await written(all);
  expect([copy.problems, [...copy.sums.keys()].sort()]).toEqual([
    [],
    ['.mh_profile', 'Mail/inbox/.mh_sequences', 'Mail/inbox/2'],
  ]);
  expect(fs.readFileSync(join(copy.path, 'Mail/inbox/.mh_sequences'), 'utf8')).toBe('unseen: 2\n');
});
