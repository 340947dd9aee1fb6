import { buffer } from 'node:stream/consumers';
import { MailhouseError } from '@mailhouse/core/errors';
import { expect, test, vi } from 'vitest';
import { Link } from './link.ts';
import { atMost, bytesOf, releasing } from './streams.ts';

function linked(answer, options = {}) {
  const near = new Link({ ...options, send: (packet) => setImmediate(() => far.receive(packet)) });
  const far = new Link({ answer, send: (packet) => setImmediate(() => near.receive(packet)) });
  return { near, far };
}

const megabyte = Buffer.alloc(1_000_000, 'abcdefg');
const slices = () => Array.from({ length: 1000 }, (_, at) => megabyte.subarray(at * 1000, (at + 1) * 1000));

test('values keep their place among missing arguments, and lone surrogates survive', async () => {
  const { near } = linked(async (name, args) => ({ name, kinds: args.map((arg) => typeof arg), last: args[2] }));
  expect(await near.call('echo', [undefined, null, 'caf\udce9'])).toEqual({
    name: 'echo',
    kinds: ['undefined', 'object', 'string'],
    last: 'caf\udce9',
  });
});

test('streams go both ways, and the link is idle only once the result is read', async () => {
  const { near } = linked(async (_, [content]) => ({ type: 'x', content: bytesOf([await buffer(content)]) }));
  const result = await near.call('echo', [bytesOf(slices())]);
  expect([result.type, near.isIdle]).toEqual(['x', false]);
  expect((await buffer(result.content)).equals(megabyte)).toBe(true);
  expect(near.isIdle).toBe(true);
});

test('an argument is read again from its start, or not at all', async () => {
  const { near } = linked(async (_, [content]) => {
    await content[Symbol.asyncIterator]().next();
    return (await buffer(content)).length;
  });
  expect(await near.call('twice', [bytesOf(slices())])).toBe(megabyte.length);
  await expect(near.call('twice', [bytesOf(slices().values())])).rejects.toThrow('read once was read again');
});

test('a result is let go when it is given up unread, is cut off by a limit, or loses its reader', async () => {
  const release = vi.fn();
  const { near, far } = linked(async () => releasing(bytesOf(slices()), release));
  await (await near.call('read', []))[Symbol.asyncIterator]().return();
  expect(release).toHaveBeenCalledTimes(1);
  await expect(buffer(atMost(await near.call('read', []), 10, 'too much'))).rejects.toThrow('too much');
  expect(release).toHaveBeenCalledTimes(2);
  await near.call('read', []);
  far.close(new Error('gone'));
  await expect.poll(() => release.mock.calls.length).toBe(3);
});

test("a failure keeps its kind, a bug tells nothing, and an argument's own error comes back as itself", async () => {
  const { near } = linked(async (name, [content]) => {
    if (name === 'typed') throw new MailhouseError('missing', 'No such message.');
    if (name === 'bug') throw new TypeError('a secret subject');
    await buffer(content);
  });
  await expect(near.call('typed', [])).rejects.toMatchObject({ kind: 'missing', message: 'No such message.' });
  await expect(near.call('bug', [])).rejects.toThrow(/^TypeError in another thread$/);
  const full = new RangeError('full');
  await expect(
    near.call('read', [{ [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(full) }) }]),
  ).rejects.toBe(full);
});

test('a closed link fails what waits and what follows, and a silent stream is given up', async () => {
  const silent = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }) };
  const { near } = linked(async (name) => (name === 'stream' ? silent : new Promise(() => {})), { pieceMs: 10 });
  await expect(buffer(await near.call('stream', []))).rejects.toThrow('stopped sending');
  const waiting = near.call('wait', []);
  near.close(new Error('gone'));
  await expect(waiting).rejects.toThrow('gone');
  await expect(near.call('later', [])).rejects.toThrow('gone');
});
