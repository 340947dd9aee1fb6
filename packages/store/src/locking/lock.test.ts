import { spawnSync } from 'node:child_process';
import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { expect, onTestFinished, test, vi } from 'vitest';
import { makeTree } from '../tree.fixture.ts';
import { lockFiles, readLocked, withLock } from './lock.ts';

const METHODS = ['fcntl', 'dot', 'flock', 'lockf'] as const;

test.each(METHODS)('a %s lock keeps out readers and writers in this process, without blocking it', async (method) => {
  const path = makeTree({ data: 'old' }).path('data');
  const [lock] = await lockFiles([path], method);
  // Closing any descriptor of the file would drop a classic fcntl lock.
  readFileSync(path);
  const waiting = [readLocked(path, method, String), withLock(path, method, () => readFileSync(path, 'utf8'))];
  await new Promise(setImmediate);
  writeFileSync(path, 'new');
  lock?.release();
  expect(await Promise.all(waiting)).toEqual(['new', 'new']);
});

test.each(METHODS)('a %s lock on a missing file leaves none behind', async (method) => {
  const { path, list } = makeTree();
  await withLock(path('data'), method, (lock) => lock.descriptor());
  expect(list('.')).toEqual([]);
});

test.each([
  ['whose process has ended', `${spawnSync('true').pid}\n${hostname()}\n`, Date.now()],
  ['that is older than five minutes', '0\n', Date.now() - 301_000],
])('a dot lock %s is taken over', async (_, owner, time) => {
  const { path, list } = makeTree({ 'data.lock': owner });
  utimesSync(path('data.lock'), time / 1000, time / 1000);
  expect(await withLock(path('data'), 'dot', () => 'held')).toBe('held');
  expect(list('.')).toEqual([]);
});

test('a lock that is never released is named after a minute', async () => {
  const { path, list } = makeTree({ 'data.lock': `${process.pid}\n${hostname()}\n` });
  await withLock(path('other'), 'dot', () => {});
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const outcome = expect(lockFiles([path('data')], 'dot')).rejects.toThrow(/data: still in use after 60 seconds/);
  await vi.advanceTimersByTimeAsync(61_000);
  await outcome;
  expect(list('.')).toEqual(['data.lock']);
});
