import type { ByteSource } from '../message/byte-source.ts';
import { encodeLossless } from '../text/lossless.ts';

const LF = 0x0a;
const CR = 0x0d;
const DASH = 0x2d;
const CHUNK_BYTES = 256 * 1024;
/** Room after the boundary for the closing dashes and the white space that RFC 2046 allows. */
const PADDING_BYTES = 1000;

/** A boundary line. The line end before it belongs to it (RFC 2046 section 5.1.1). */
interface Delimiter {
  start: number;
  end: number;
  isClosing: boolean;
}

/** Whether the line at `at` is the marker; if so, where the line ends. */
function matchLine(bytes: Uint8Array, at: number, marker: Uint8Array) {
  for (let i = 0; i < marker.length; i++) if (bytes[at + i] !== marker[i]) return undefined;
  let end = at + marker.length;
  const isClosing = bytes[end] === DASH && bytes[end + 1] === DASH;
  if (isClosing) end += 2;
  while (bytes[end] === 0x20 || bytes[end] === 0x09 || bytes[end] === CR) end++;
  if (end < bytes.length && bytes[end] !== LF) return undefined;
  return { end: Math.min(end + 1, bytes.length), isClosing };
}

/** The boundary lines between `start` and `end`, found in chunks so that memory stays flat. */
export function* findDelimiters(
  source: ByteSource,
  start: number,
  end: number,
  boundary: string,
): Generator<Delimiter> {
  const marker = encodeLossless(`--${boundary}`);
  const step = Math.max(CHUNK_BYTES, marker.length);
  for (let from = start; from < end; from += step) {
    // Each chunk overlaps its neighbours, so that a line which starts in it is seen whole, line end before it too.
    const base = Math.max(from - 2, start);
    const bytes = source.read(base, Math.min(from + step + marker.length + PADDING_BYTES, end));
    for (let at = bytes.indexOf(DASH, from - base); at >= 0 && base + at < from + step; ) {
      const line = (at === 0 || bytes[at - 1] === LF) && matchLine(bytes, at, marker);
      if (line) {
        const lineEndBefore = at === 0 ? 0 : bytes[at - 2] === CR ? 2 : 1;
        yield { start: base + at - lineEndBefore, end: base + line.end, isClosing: line.isClosing };
      }
      const lineFeed = bytes.indexOf(LF, at);
      at = lineFeed < 0 ? -1 : bytes.indexOf(DASH, lineFeed);
    }
  }
}
