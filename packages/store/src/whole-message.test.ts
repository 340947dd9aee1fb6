import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { makeTree } from './tree.fixture.ts';
import { withWholeMessage } from './whole-message.ts';

async function* piecesOf(bytes: Buffer) {
  for (let at = 0; at < bytes.length; at += 65_536) yield bytes.subarray(at, at + 65_536);
}

test.each([
  [0, false],
  [262_144, false],
  [262_145, true],
  [1_000_000, true],
])('a message of %i bytes is lent whole, and leaves no file', async (size, isSpooled) => {
  const { path, list } = makeTree();
  const bytes = randomBytes(size);
  const lent = await withWholeMessage(path('spool'), piecesOf(bytes), async (message) =>
    Buffer.concat([message.read(0, 7), message.read(7, size + 9)]),
  );
  expect(lent.equals(bytes)).toBe(true);
  expect(isSpooled ? list('spool') : list('.')).toEqual([]);
});
