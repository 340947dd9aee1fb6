import { base64Lines } from '../mime/base64.ts';
import { type Content, hasEightBit, repeatable } from '../posting/content.ts';
import { concatBytes } from '../text/lossless.ts';
import { encodeQuotedPrintable } from './encode-quoted-printable.ts';

export type TransferEncoding = '7bit' | '8bit' | 'quoted-printable' | 'base64';

/** What decides how a content is labelled and encoded. */
export interface Survey {
  isAscii: boolean;
  isUtf8: boolean;
  hasNul: boolean;
  hasCr: boolean;
  longestLine: number;
  /** True of an empty content too. */
  endsLine: boolean;
}

const LF = 0x0a;
const CR = 0x0d;
const BASE64_LINE_BYTES = 57;
/** A line that is longer is encoded in stretches. */
const STRETCH_BYTES = 64 * 1024;

/** The content in blocks that end where `usable` says; the last holds what is left. */
function* blocks(content: Content, usable: (bytes: Uint8Array) => number): Generator<Uint8Array> {
  let rest: Uint8Array = new Uint8Array();
  for (const chunk of content) {
    const bytes = rest.length > 0 ? concatBytes([rest, chunk]) : chunk;
    const length = usable(bytes);
    if (length > 0) yield bytes.subarray(0, length);
    rest = bytes.subarray(length);
  }
  if (rest.length > 0) yield rest;
}

export function survey(content: Content): Survey {
  const found = { isAscii: true, isUtf8: true, hasNul: false, hasCr: false, longestLine: 0, endsLine: true };
  const decoder = new TextDecoder('utf-8', { fatal: true });
  /** Without a chunk, asks whether the last character was whole. */
  const staysUtf8 = (chunk?: Uint8Array) => {
    try {
      decoder.decode(chunk, { stream: chunk !== undefined });
      return true;
    } catch {
      return false;
    }
  };
  let column = 0;
  for (const chunk of content) {
    found.isAscii &&= !hasEightBit([chunk]);
    found.isUtf8 &&= found.isAscii || staysUtf8(chunk);
    found.hasNul ||= chunk.includes(0);
    found.hasCr ||= chunk.includes(CR);
    let start = 0;
    for (let end = chunk.indexOf(LF); end >= 0; end = chunk.indexOf(LF, start)) {
      found.longestLine = Math.max(found.longestLine, column + end - start);
      column = 0;
      start = end + 1;
    }
    column += chunk.length - start;
  }
  found.isUtf8 &&= staysUtf8();
  return { ...found, longestLine: Math.max(found.longestLine, column), endsLine: column === 0 };
}

/** Gives every line the end `lineEnd`, whether it had LF or CRLF. */
export function withLineEnds(content: Content, lineEnd: '\n' | '\r\n'): Content {
  const addsCr = lineEnd === '\r\n';
  return repeatable(function* () {
    for (const block of blocks(content, (bytes) => bytes.length - Number(bytes.at(-1) === CR))) {
      yield addsCr || block.includes(CR) ? changedLineEnds(block, addsCr) : block;
    }
  });
}

function changedLineEnds(block: Uint8Array, addsCr: boolean): Uint8Array {
  const out = new Uint8Array(block.length * (addsCr ? 2 : 1));
  let length = 0;
  for (let at = 0; at < block.length; at++) {
    const byte = block[at] ?? 0;
    if (byte === CR && block[at + 1] === LF) continue;
    if (byte === LF && addsCr) out[length++] = CR;
    out[length++] = byte;
  }
  return out.subarray(0, length);
}

export function encodeContent(content: Content, encoding: TransferEncoding): Content {
  if (encoding === 'base64') {
    return repeatable(function* () {
      for (const block of blocks(content, ({ length }) => length - (length % BASE64_LINE_BYTES))) {
        yield base64Lines(block, BASE64_LINE_BYTES);
      }
    });
  }
  if (encoding !== 'quoted-printable') return content;
  return repeatable(function* () {
    const wholeLines = (bytes: Uint8Array) =>
      bytes.lastIndexOf(LF) + 1 || (bytes.length > STRETCH_BYTES ? bytes.length : 0);
    for (const block of blocks(content, wholeLines)) yield encodeQuotedPrintable(block);
  });
}
