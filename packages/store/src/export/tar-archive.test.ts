import { buffer } from 'node:stream/consumers';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { expect, test } from 'vitest';
import { tarArchive } from './tar-archive.ts';

const content = bytesSource(new Uint8Array(1_000_000));

test('a reader that gives up ends the walk, which has not run far ahead', async () => {
  let [count, isClosed] = [0, false];
  function* entries() {
    try {
      while (count < 1000) yield { name: String(++count), content };
    } finally {
      isClosed = true;
    }
  }
  for await (const _ of tarArchive(entries())) break;
  expect([isClosed, count < 20]).toEqual([true, true]);
});

test('a file that has shrunk fails the archive', async () => {
  const shrunk = { size: content.size + 1, read: (start, end) => content.read(start, end) };
  await expect(buffer(tarArchive([{ name: 'a', content: shrunk }]))).rejects.toThrow('a changed while it was read');
});
