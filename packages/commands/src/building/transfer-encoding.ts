import { isAscii, isUtf8 } from 'node:buffer';
import { type Content, repeatable } from '@mailhouse/core/posting/content';
import * as base64 from 'nodemailer/lib/base64';
import * as quotedPrintable from 'nodemailer/lib/qp';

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
const BASE64_LINE_BYTES = 57;
const QUOTED_LINE = 75;
/** A line that is longer is encoded in stretches. */
const STRETCH_BYTES = 64 * 1024;

const asBuffer = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** The content in blocks that end where `usable` says; the last holds what is left. */
function* blocks(content: Content, usable: (bytes: Buffer) => number): Generator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for (const chunk of content) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : asBuffer(chunk);
    const length = usable(bytes);
    if (length > 0) yield bytes.subarray(0, length);
    rest = bytes.subarray(length);
  }
  if (rest.length > 0) yield rest;
}

/** Leaves out the last character, which the next chunk may complete. */
function wholeCharacters(bytes: Buffer): number {
  let at = bytes.length - 1;
  while (at > bytes.length - 4 && at > 0 && ((bytes[at] ?? 0) & 0xc0) === 0x80) at--;
  return Math.max(at, 0);
}

export function survey(content: Content): Survey {
  const found = { isAscii: true, isUtf8: true, hasNul: false, hasCr: false, longestLine: 0, endsLine: true };
  let column = 0;
  for (const block of blocks(content, wholeCharacters)) {
    found.isAscii &&= isAscii(block);
    found.isUtf8 &&= isUtf8(block);
    found.hasNul ||= block.includes(0);
    found.hasCr ||= block.includes(0x0d);
    let start = 0;
    for (let end = block.indexOf(LF); end >= 0; end = block.indexOf(LF, start)) {
      found.longestLine = Math.max(found.longestLine, column + end - start);
      column = 0;
      start = end + 1;
    }
    column += block.length - start;
  }
  return { ...found, longestLine: Math.max(found.longestLine, column), endsLine: column === 0 };
}

/** Gives every line the end `lineEnd`, whether it had LF or CRLF. */
export function withLineEnds(content: Content, lineEnd: '\n' | '\r\n'): Content {
  return repeatable(function* () {
    for (const block of blocks(content, (bytes) => bytes.length - Number(bytes.at(-1) === 0x0d))) {
      yield Buffer.from(block.toString('latin1').replace(/\r?\n/g, lineEnd), 'latin1');
    }
  });
}

function quotedLine(line: string): string {
  const encoded = quotedPrintable.encode(Buffer.from(line, 'latin1')).replaceAll('\r', '=0D');
  // An mbox would put ">" before it.
  const guarded = encoded.replace(/^From /, '=46rom ');
  return quotedPrintable.wrap(guarded, QUOTED_LINE).replaceAll('\r', '');
}

export function encodeContent(content: Content, encoding: TransferEncoding): Content {
  if (encoding === 'base64') {
    return repeatable(function* () {
      for (const block of blocks(content, ({ length }) => length - (length % BASE64_LINE_BYTES))) {
        yield Buffer.from(`${base64.wrap(base64.encode(block)).replaceAll('\r', '').trimEnd()}\n`, 'latin1');
      }
    });
  }
  if (encoding !== 'quoted-printable') return content;
  return repeatable(function* () {
    const wholeLines = (bytes: Buffer) =>
      bytes.lastIndexOf(LF) + 1 || (bytes.length > STRETCH_BYTES ? bytes.length : 0);
    for (const block of blocks(content, wholeLines)) {
      const lines = block.toString('latin1').split('\n').map(quotedLine);
      yield Buffer.from(lines.join('\n') + (block.at(-1) === LF ? '' : '=\n'), 'latin1');
    }
  });
}
