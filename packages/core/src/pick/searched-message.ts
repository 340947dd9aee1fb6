import { limits } from '../limits.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { findEmptyLine } from '../message/header.ts';
import { decodeEncodedWords } from '../mime/encoded-words.ts';
import type { Steps } from '../steps.ts';
import { decodeLossless } from '../text/lossless.ts';
import type { LineMatcher } from './pattern.ts';

const LF = 0x0a;
const FIRST_READ = 32 * 1024;
/** A longer line is searched in pieces. */
const CHUNK_BYTES = 1024 * 1024;

const withLfEnds = (text: string) => (text.includes('\r') ? text.replaceAll('\r\n', '\n') : text);

/** A message as the lines that patterns are tried on. pick is a grep: any line above the first empty one is header. */
export class SearchedMessage {
  /** One line for each field, with encoded words decoded. */
  readonly headerLines: string;
  private readonly start: Uint8Array;
  private readonly bodyStart: number;

  constructor(readonly source: ByteSource) {
    let start = source.read(0, Math.min(FIRST_READ, source.size));
    let gap = findEmptyLine(start);
    if (!gap && source.size > FIRST_READ) {
      start = source.read(0, Math.min(limits.headerBytes, source.size));
      gap = findEmptyLine(start);
    }
    const text = withLfEnds(decodeLossless(start.subarray(0, gap?.start)))
      .replace(/^\ufeff/, '')
      .replace(/\n(?=[ \t])/g, '');
    this.headerLines = text.includes('=?') ? text.split('\n').map(decodeEncodedWords).join('\n') : text;
    this.start = start;
    this.bodyStart = gap?.end ?? start.length;
  }

  /** The body as it stands in the file, some whole lines at a time. */
  *someBodyLines(matches: LineMatcher): Steps<boolean> {
    const { source, start } = this;
    for (let at = this.bodyStart; at < source.size; ) {
      const end = Math.min(at + CHUNK_BYTES, source.size);
      let chunk = end <= start.length ? start.subarray(at, end) : source.read(at, end);
      if (chunk.length === 0) break;
      if (end < source.size) chunk = chunk.subarray(0, chunk.lastIndexOf(LF) + 1 || chunk.length);
      if (yield* matches(withLfEnds(decodeLossless(chunk)))) return true;
      at += chunk.length;
      if (at < source.size) yield;
    }
    return false;
  }
}
