import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameReader, frameOf, MOST_FRAME_BYTES } from './frames.ts';

const packet = fc.record({
  text: fc.string({ unit: 'grapheme' }),
  bytes: fc.option(fc.uint8Array({ maxLength: 40 }), { nil: undefined }),
});

test('packets come out as they went in, wherever the socket cuts them', () => {
  const property = fc.property(
    fc.array(packet),
    fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1 }),
    (packets, cuts) => {
      const all = Buffer.concat(packets.map(frameOf));
      const reader = new FrameReader();
      const read = [];
      for (let at = 0, turn = 0; at < all.length; turn++) {
        const end = at + cuts[turn % cuts.length];
        read.push(...reader.read(all.subarray(at, end)));
        at = end;
      }
      expect(read.map(({ text, bytes }) => ({ text, bytes: bytes && new Uint8Array(bytes) }))).toEqual(packets);
    },
  );
  fc.assert(property, { seed: 1972, numRuns: 300 });
});

test('a frame that is too large is refused by its first eight bytes, and is never sent', () => {
  const head = Buffer.alloc(8);
  head.writeUInt32BE(MOST_FRAME_BYTES + 1);
  expect(() => [...new FrameReader().read(head)]).toThrow('over the 64 MiB');
  expect(() => frameOf({ text: '{}', bytes: new Uint8Array(MOST_FRAME_BYTES) })).toThrow('over the 64 MiB');
});
