import { lineFeedFrom } from '../text/lines.ts';
import { concatBytes, decodeLossless } from '../text/lossless.ts';

const BEGIN = /^begin [0-7]+ /m;

export function isUuencoded(start: Uint8Array): boolean {
  return BEGIN.test(decodeLossless(start));
}

const sixBits = (bytes: Uint8Array, at: number, end: number) =>
  at < end ? Math.max((bytes[at] ?? 0) - 0x20, 0) & 0x3f : 0;

/** A decoder to call with whole lines. It keeps what stands between `begin` and the line of length zero. */
export function uuDecoder(): (lines: Uint8Array) => Uint8Array {
  let state: 'before' | 'within' | 'after' = 'before';
  return (lines) => {
    let out: Uint8Array = new Uint8Array(lines.length);
    let length = 0;
    for (let at = 0, next = 0; at < lines.length && state !== 'after'; at = next) {
      next = lineFeedFrom(lines, at) + 1 || lines.length;
      if (state === 'before') {
        if (next - at > 'begin 0'.length && BEGIN.test(decodeLossless(lines, at, next))) state = 'within';
        continue;
      }
      // Transports drop trailing spaces, which stand for zero.
      const count = (lines[at] ?? 0) > 0x60 ? 0 : sixBits(lines, at, next);
      if (count === 0) state = 'after';
      if (length + count > out.length) out = concatBytes([out, new Uint8Array(length + count)]);
      const written = Math.min(count, next - at);
      for (let i = 0; i < written; i++) {
        const index = at + 1 + (((i * 8) / 6) | 0);
        out[length + i] = ((sixBits(lines, index, next) << 6) | sixBits(lines, index + 1, next)) >> (4 - ((i * 8) % 6));
      }
      length += count;
    }
    return out.subarray(0, length);
  };
}
