import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { compressLzw } from './compress.ts';

const noise = (length: number) => createHash('shake256', { outputLength: length }).digest();

// Around the first widening of the codes, and past the point where the table is full.
test.each([1, 255, 256, 257, 258, 259, 260, 5000, 400_000])('gzip expands %i bytes again', (length) => {
  const bytes = noise(length);
  const input = Buffer.concat([...compressLzw([bytes.subarray(0, 100), bytes.subarray(100)])]);
  expect(execFileSync('gzip', ['-cd'], { input }).equals(bytes)).toBe(true);
});
