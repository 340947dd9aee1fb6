import { lineFeedFrom } from '../text/lines.ts';

const LF = 0x0a;
const CR = 0x0d;
const EQUALS = 0x3d;

function hexValue(byte = 0): number {
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const letter = byte | 0x20;
  return letter >= 0x61 && letter <= 0x66 ? letter - 0x57 : -1;
}

const isBlank = (byte?: number) => byte === 0x20 || byte === 0x09 || byte === CR;

interface Options {
  /** False when the bytes stop in the middle of a line that goes on. */
  isLast: boolean;
  /** End every line, even the last, with a bare LF. */
  localLineEnds: boolean;
}

/** RFC 2045 section 6.7. An `=` that starts no escape stands for itself. */
export function decodeQuotedPrintable(bytes: Uint8Array, { isLast, localLineEnds }: Options): Uint8Array {
  const out = new Uint8Array(bytes.length + 1);
  let length = 0;
  for (let at = 0; at < bytes.length; ) {
    const lineFeed = lineFeedFrom(bytes, at);
    const isWhole = lineFeed >= 0 || isLast;
    let end = lineFeed < 0 ? bytes.length : lineFeed;
    while (isWhole && end > at && isBlank(bytes[end - 1])) end--;
    const isSoft = isWhole && end > at && bytes[end - 1] === EQUALS;
    if (isSoft) end--;

    for (; at < end; at++) {
      let byte = bytes[at] ?? 0;
      if (byte === EQUALS && at + 2 < end) {
        const escaped = (hexValue(bytes[at + 1]) << 4) | hexValue(bytes[at + 2]);
        if (escaped >= 0) {
          byte = escaped;
          at += 2;
        }
      }
      out[length++] = byte;
    }

    if (!isSoft && (lineFeed >= 0 || (isLast && localLineEnds))) {
      if (!localLineEnds && bytes[lineFeed - 1] === CR) out[length++] = CR;
      out[length++] = LF;
    }
    at = lineFeed < 0 ? bytes.length : lineFeed + 1;
  }
  return out.subarray(0, length);
}

/** How much of a chunk can be decoded without seeing what follows it. */
export function decodableLength(chunk: Uint8Array): number {
  const lines = chunk.lastIndexOf(LF) + 1;
  if (lines > 0) return lines;
  let end = chunk.length;
  while (end > 0 && isBlank(chunk[end - 1])) end--;
  if (chunk[end - 2] === EQUALS) end -= 2;
  else if (chunk[end - 1] === EQUALS) end -= 1;
  return end > 0 ? end : chunk.length;
}
