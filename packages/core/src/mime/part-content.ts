import type { ByteSource } from '../message/byte-source.ts';
import { base64Decoder } from './base64.ts';
import { isMultipart, isText, type Part } from './part.ts';
import { decodableLength, decodeQuotedPrintable } from './quoted-printable.ts';
import { isUuencoded, uuDecoder } from './uuencode.ts';

const LF = 0x0a;
const CR = 0x0d;
const CHUNK_BYTES = 64 * 1024;

export interface ContentOptions {
  /** Give encoded text the line ends of a Unix file, as MH's commands do. Otherwise the bytes are the sender's. */
  localLineEnds?: boolean;
  /** How much to read at a time. A reader that wants only the start sets it low. */
  chunkBytes?: number;
}

interface Decoder {
  /** How much of a chunk that is not the last can be decoded now. */
  usable?(chunk: Uint8Array): number;
  decode(chunk: Uint8Array, isLast: boolean): Uint8Array;
}

function schemeOf(part: Part): 'base64' | 'quoted-printable' | 'uuencode' | undefined {
  if (isMultipart(part)) return undefined;
  if (part.encoding === 'base64' || part.encoding === 'quoted-printable') return part.encoding;
  return /^(?:x-)?uue(?:ncode)?$/.test(part.encoding) ? 'uuencode' : undefined;
}

export const isEncoded = (part: Part) => schemeOf(part) !== undefined;

/** Turns CRLF into LF, even across chunks. */
function lineEndConverter(): Decoder['decode'] {
  let isCrHeld = false;
  return (chunk, isLast) => {
    const out = new Uint8Array(chunk.length + 1);
    let length = 0;
    for (const byte of chunk) {
      if (isCrHeld && byte !== LF) out[length++] = CR;
      isCrHeld = byte === CR;
      if (!isCrHeld) out[length++] = byte;
    }
    if (isCrHeld && isLast) out[length++] = CR;
    return out.subarray(0, length);
  };
}

function decoderFor(part: Part, firstChunk: Uint8Array, localLineEnds: boolean): Decoder {
  const scheme = schemeOf(part);
  if (scheme === 'quoted-printable') {
    return {
      usable: decodableLength,
      decode: (chunk, isLast) => decodeQuotedPrintable(chunk, { isLast, localLineEnds }),
    };
  }
  if (scheme === 'base64') {
    const decode = base64Decoder();
    if (!localLineEnds || !isText(part)) return { decode };
    const convert = lineEndConverter();
    return { decode: (chunk, isLast) => convert(decode(chunk), isLast) };
  }
  if (scheme === 'uuencode' && isUuencoded(firstChunk)) {
    return { usable: (chunk) => chunk.lastIndexOf(LF) + 1 || chunk.length, decode: uuDecoder() };
  }
  return { decode: (chunk) => chunk };
}

/** The content with its transfer encoding undone, a chunk at a time. An unknown encoding is left alone. */
export function* partContent(source: ByteSource, part: Part, options: ContentOptions = {}): Generator<Uint8Array> {
  const { localLineEnds = false, chunkBytes = CHUNK_BYTES } = options;
  let decoder: Decoder | undefined;
  for (let at = part.header.bodyStart; at < part.end; ) {
    let chunk = (part.decodedSource ?? source).read(at, Math.min(at + chunkBytes, part.end));
    // The file may have been cut short since the tree was read.
    if (chunk.length === 0) return;
    decoder ??= decoderFor(part, chunk, localLineEnds);
    const isLast = at + chunk.length >= part.end;
    if (!isLast && decoder.usable) chunk = chunk.subarray(0, decoder.usable(chunk));
    at += chunk.length;
    const decoded = decoder.decode(chunk, isLast);
    if (decoded.length > 0) yield decoded;
  }
}

export const encodedSize = (part: Part) => part.end - part.header.bodyStart;

/** The number of bytes that partContent gives. */
export function partSize(source: ByteSource, part: Part, options?: ContentOptions): number {
  if (!isEncoded(part)) return encodedSize(part);
  let size = 0;
  for (const chunk of partContent(source, part, options)) size += chunk.length;
  return size;
}
