import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeTree } from '../tree.fixture.ts';
import { readDataBytes, rewriteDataFile } from './data-file.ts';
import { withLock } from './lock.ts';

test('a file that is rewritten from its first change holds just the new text', async () => {
  const { path, read } = makeTree();
  const length = fc.oneof(fc.nat(13_000), fc.constantFrom(0, 4095, 4096, 4097, 8192));
  const texts = fc
    .tuple(length, fc.nat(2), length)
    .map(([same, odd, rest]) => 'a'.repeat(same) + 'b'.repeat(odd) + 'a'.repeat(rest));
  for (const text of [
    'a'.repeat(9000),
    'a'.repeat(8192),
    'a'.repeat(8193),
    ...fc.sample(texts, { seed: 1, numRuns: 60 }),
  ]) {
    await withLock(path('data'), 'fcntl', (lock) => rewriteDataFile(lock, text, readDataBytes(lock)));
    expect(read('data')).toBe(text);
  }
});

test('a change that keeps the length is seen, and what was read stays as it was', async () => {
  const { path } = makeTree({ one: 'a: 2', other: 'a: 3' });
  const known = Buffer.from('a: 1');
  const readOf = (name) => withLock(path(name), 'fcntl', (lock) => readDataBytes(lock, known));
  expect([await readOf('one'), await readOf('other')].map(String)).toEqual(['a: 2', 'a: 3']);
});
