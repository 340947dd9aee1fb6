import type { ByteSource } from '../message/byte-source.ts';
import { lineEndConverter } from '../text/lines.ts';
import { base64Decoder } from './base64.ts';
import { isMultipart, isText, type Part } from './part.ts';
import { decodableLength, decodeQuotedPrintable } from './quoted-printable.ts';
import { isUuencoded, uuDecoder } from './uuencode.ts';

const LF = 0x0a;
const CHUNK_BYTES = 64 * 1024;
const LEAST_SAMPLE_BYTES = 256;

export interface ContentOptions {
  /** Give encoded text the line ends of a Unix file, as MH's commands do. Otherwise the bytes are the sender's. */
  localLineEnds?: boolean;
  /** How much to read at a time. A reader that wants only the start sets it low. */
  chunkBytes?: number;
  /** Stop after reading this much. Some encoded text gives nothing, however much of it is read. */
  mostEncodedBytes?: number;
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
  const { localLineEnds = false, chunkBytes = CHUNK_BYTES, mostEncodedBytes = Infinity } = options;
  const from = part.reading.isDecodedCopy ? part.reading.source : source;
  const end = Math.min(part.end, part.header.bodyStart + mostEncodedBytes);
  let decoder: Decoder | undefined;
  for (let at = part.header.bodyStart; at < end; ) {
    let chunk = from.read(at, Math.min(at + chunkBytes, end));
    // The file may have been cut short since the tree was read.
    if (chunk.length === 0) return;
    decoder ??= decoderFor(part, chunk, localLineEnds);
    const isLast = at + chunk.length >= part.end;
    const isFinal = at + chunk.length >= end;
    if (!isLast && decoder.usable) chunk = chunk.subarray(0, decoder.usable(chunk));
    at += chunk.length;
    const decoded = decoder.decode(chunk, isLast);
    if (decoded.length > 0) yield decoded;
    if (isFinal) return;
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

/**
 * The size of an encoded part, reckoned from its first lines and its last. It is exact for base64 in lines of one
 * length, which is how programs write it.
 */
export function estimatedSize(part: Part): number {
  const { source } = part.reading;
  const size = encodedSize(part);
  const wanted = 4 * Math.ceil(Math.min(Math.max(size / 64, LEAST_SAMPLE_BYTES), CHUNK_BYTES) / 4);
  const start = source.read(part.header.bodyStart, Math.min(part.header.bodyStart + wanted, part.end));
  const sample = start.subarray(0, start.lastIndexOf(LF) + 1 || start.length);
  if (sample.length === 0) return 0;
  // The last lines are decoded whole, since they may be short, padded or empty.
  const times = Math.max(Math.floor(size / sample.length) - 1, 1);
  const rest = source.read(part.header.bodyStart + times * sample.length, part.end);
  const { decode } = decoderFor(part, start, false);
  return times * decode(sample, sample.length === size).length + decode(rest, rest.length > 0).length;
}
