import type { ByteSource } from '../message/byte-source.ts';
import { concatBytes, encodeLossless } from '../text/lossless.ts';

/** Bytes that are made as they are read, and can be read any number of times. */
export type Content = Iterable<Uint8Array>;

const CHUNK_BYTES = 256 * 1024;

export function repeatable(chunks: () => Iterator<Uint8Array>): Content {
  return { [Symbol.iterator]: chunks };
}

export function joinContent(...pieces: readonly (string | Content)[]): Content {
  return repeatable(function* () {
    for (const piece of pieces) yield* typeof piece === 'string' ? [encodeLossless(piece)] : piece;
  });
}

export function sourceContent(source: ByteSource, start = 0, end = source.size): Content {
  return repeatable(function* () {
    for (let at = start; at < end; at += CHUNK_BYTES) yield source.read(at, Math.min(at + CHUNK_BYTES, end));
  });
}

/** `source` with `text` in place of all that comes before `start`. */
export function withHead(text: string | Uint8Array, source: ByteSource, start: number): ByteSource {
  const head = typeof text === 'string' ? encodeLossless(text) : text;
  const shift = start - head.length;
  return {
    size: source.size - shift,
    read(from, to) {
      if (from >= head.length) return source.read(from + shift, to + shift);
      return concatBytes([head.subarray(from, to), source.read(start, Math.max(start, to + shift))]);
    },
  };
}

export function hasEightBit(content: Content): boolean {
  for (const chunk of content) for (let at = 0; at < chunk.length; at++) if ((chunk[at] ?? 0) > 0x7f) return true;
  return false;
}

/** The first of `prefix` with 0, 1, 2… added that begins no line of the contents as a boundary would. */
export function unusedBoundary(prefix: string, contents: readonly Content[], first = 0): string {
  const start = encodeLossless(`\n--${prefix}`);
  const taken = new Set<string>();
  for (const content of contents) {
    let matched = 1;
    let digits = '';
    for (const chunk of content) {
      for (let at = 0; at < chunk.length; at++) {
        if (matched === 0) at = chunk.indexOf(0x0a, at);
        if (at < 0) break;
        const byte = chunk[at] ?? 0;
        if (matched === start.length && byte >= 0x30 && byte <= 0x39 && digits.length < 12) {
          digits += String.fromCharCode(byte);
          taken.add(digits);
        } else {
          matched = byte === start[matched] ? matched + 1 : Number(byte === 0x0a);
          digits = '';
        }
      }
    }
  }
  let count = first;
  while (taken.has(String(count))) count++;
  return `${prefix}${count}`;
}
