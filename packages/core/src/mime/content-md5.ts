import { md5 } from '@noble/hashes/legacy.js';
import type { ByteSource } from '../message/byte-source.ts';
import { fieldValue } from '../message/header.ts';
import { encodeLossless } from '../text/lossless.ts';
import { decodeBase64, encodeBase64 } from './base64.ts';
import { parseParameterized } from './parameters.ts';
import { isText, type Part } from './part.ts';
import { isEncoded, partContent } from './part-content.ts';

const LF = 0x0a;
const CR = 0x0d;
const CRLF = Uint8Array.of(CR, LF);

function digest(chunks: Iterable<Uint8Array>, withCrlf: boolean): Uint8Array {
  const hash = md5.create();
  let lastByte: number | undefined;
  for (const chunk of chunks) {
    let from = 0;
    for (let at = withCrlf ? chunk.indexOf(LF) : -1; at >= 0; at = chunk.indexOf(LF, at + 1)) {
      if ((at === 0 ? lastByte : chunk[at - 1]) === CR) continue;
      hash.update(chunk.subarray(from, at)).update(CRLF);
      from = at + 1;
    }
    hash.update(chunk.subarray(from));
    lastByte = chunk.at(-1) ?? lastByte;
  }
  return hash.digest();
}

/** The value of a Content-MD5 field. Text is summed with CRLF line ends, whichever it has. */
export function contentMd5(chunks: Iterable<Uint8Array>, hasLines: boolean): string {
  return encodeBase64(digest(chunks, hasLines));
}

/**
 * Compares the content with its Content-MD5 field (RFC 1864); undefined if it has none.
 * The sum covers the canonical form, in which lines end with CRLF.
 */
export function checkContentMd5(source: ByteSource, part: Part): 'good' | 'mismatch' | 'malformed' | undefined {
  const written = fieldValue(part.header, 'content-md5');
  if (written === undefined) return undefined;
  const base64 = parseParameterized(written).value;
  if (!/^[A-Za-z0-9+/]{22}$/.test(base64)) return 'malformed';
  const stated = decodeBase64(encodeLossless(base64));
  const matches = (withCrlf: boolean) =>
    digest(partContent(source, part), withCrlf).every((byte, i) => byte === stated[i]);
  if (isText(part)) return matches(true) ? 'good' : 'mismatch';
  // Delivery changes the line ends of any content that is not in base64, whatever its type.
  const hasLocalLineEnds = !isEncoded(part) || part.encoding === 'quoted-printable';
  return matches(false) || (hasLocalLineEnds && matches(true)) ? 'good' : 'mismatch';
}
