import { decodeLossless } from '../text/lossless.ts';

const LF = 0x0a;
const BEGIN = /^begin [0-7]+ /m;

export function isUuencoded(start: Uint8Array): boolean {
  return BEGIN.test(decodeLossless(start));
}

/** A decoder to call with whole lines. It keeps what stands between `begin` and the line of length zero. */
export function uuDecoder(): (lines: Uint8Array) => Uint8Array {
  let state: 'before' | 'within' | 'after' = 'before';
  return (lines) => {
    const out: number[] = [];
    for (let at = 0; at < lines.length && state !== 'after'; ) {
      const next = lines.indexOf(LF, at) + 1 || lines.length;
      const line = lines.subarray(at, next);
      at = next;
      if (state === 'before') {
        if (isUuencoded(line)) state = 'within';
        continue;
      }
      // Transports drop trailing spaces, which stand for zero.
      const sixBits = (index: number) => Math.max((line[index] ?? 0) - 0x20, 0) & 0x3f;
      const count = (line[0] ?? 0) > 0x60 ? 0 : sixBits(0);
      if (count === 0) state = 'after';
      for (let i = 0; i < count; i++) {
        const index = 1 + Math.floor((i * 8) / 6);
        out.push(((sixBits(index) << 6) | sixBits(index + 1)) >> (4 - ((i * 8) % 6)));
      }
    }
    return Uint8Array.from(out);
  };
}
