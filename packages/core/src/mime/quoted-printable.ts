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

/** With the `=` of a soft line break. The RFC allows one more, but nmh breaks here. */
const LINE_WIDTH = 75;
const codesOf = (text: string) => Uint8Array.from(text, (character) => character.charCodeAt(0));
const HEX_DIGITS = codesOf('0123456789ABCDEF');
const FROM = codesOf('From ');

const isBare = (byte: number, next: number | undefined) =>
  byte === 0x20 || byte === 0x09 ? next !== LF && next !== undefined : byte > 0x20 && byte < 0x7f && byte !== EQUALS;

/** A UTF-8 character keeps to one line, for readers that decode each line by itself. */
const roomFor = (escaped: number) => 3 * (escaped >= 0xf0 ? 4 : escaped >= 0xe0 ? 3 : escaped >= 0xc0 ? 2 : 1);

/** RFC 2045 section 6.7, with LF for line ends. Bytes that stop in the middle of a line end with a soft break. */
export function encodeQuotedPrintable(bytes: Uint8Array): Uint8Array {
  // Each byte takes at most three, and a soft break comes after twenty at the earliest.
  const out = new Uint8Array(Math.ceil(bytes.length * 3.1) + 2);
  let length = 0;
  let lineStart = 0;
  const breakSoftly = () => {
    out[length++] = EQUALS;
    out[length++] = LF;
    lineStart = length;
  };
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    if (byte === LF) {
      out[length++] = LF;
      lineStart = length;
      continue;
    }
    const mayBeBare = isBare(byte, bytes[at + 1]);
    const room = bytes[at + 1] === LF ? LINE_WIDTH : LINE_WIDTH - 1;
    if (length - lineStart + (mayBeBare ? 1 : roomFor(byte)) > room) breakSoftly();
    // An mbox would put ">" before such a line.
    const startsFrom = length === lineStart && FROM.every((code, offset) => bytes[at + offset] === code);
    if (mayBeBare && !startsFrom) {
      out[length++] = byte;
    } else {
      out[length++] = EQUALS;
      out[length++] = HEX_DIGITS[byte >> 4] ?? 0;
      out[length++] = HEX_DIGITS[byte & 15] ?? 0;
    }
  }
  if (length > lineStart) breakSoftly();
  return out.subarray(0, length);
}
