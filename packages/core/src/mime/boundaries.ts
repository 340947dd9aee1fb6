import type { ByteSource } from '../message/byte-source.ts';
import type { Steps } from '../steps.ts';
import { encodeLossless } from '../text/lossless.ts';

const LF = 0x0a;
const CR = 0x0d;
const DASH = 0x2d;
const CHUNK_BYTES = 64 * 1024;
/** Room after the boundary for the closing dashes and the white space that RFC 2046 allows. */
const PADDING_BYTES = 1000;
/** So much of a line goes into its hash. A boundary may have 70 characters (RFC 2046 section 5.1.1). */
const HASHED_BYTES = 256;
/** How far to look by hand after a dash, before asking `indexOf` for the next. */
const STRETCH_BYTES = 2048;
/** What noting a line costs of the budget, at least; and reading one that proves to be no boundary after all. */
const LINE_COST = 32;
const MISTAKE_COST = 16 * 1024;

/** A boundary line. The line end before it belongs to it (RFC 2046 section 5.1.1). */
interface Delimiter {
  start: number;
  end: number;
  isClosing: boolean;
}

const isPadding = (byte: number | undefined) => byte === 0x20 || byte === 0x09 || byte === CR;

/** Where the first LF with two dashes after it stands, from `start` up to `end`; -1 if nowhere. Tries four at a time. */
function findLineOfDashes(bytes: Uint8Array, view: DataView, start: number, end: number): number {
  let at = start;
  for (const last = Math.min(end - 4, bytes.length - 6); at <= last; at += 4) {
    const differences =
      (view.getInt32(at, true) ^ 0x0a0a0a0a) |
      (view.getInt32(at + 1, true) ^ 0x2d2d2d2d) |
      (view.getInt32(at + 2, true) ^ 0x2d2d2d2d);
    // Whether any of the four bytes is zero.
    if (((differences - 0x01010101) & ~differences & 0x80808080) !== 0) break;
  }
  for (; at < end; at++) if (bytes[at] === LF && bytes[at + 1] === DASH && bytes[at + 2] === DASH) return at;
  return -1;
}

/**
 * The lines of a message that start with two dashes, each by its place and a hash. They are found in one pass, so that
 * a multipart need not go through the bytes that the one around it has been through.
 */
export class BoundaryLines {
  /** Where the search stopped, if the budget ran out. No boundary is found from there on. */
  givenUpAt = Infinity;
  private starts = new Float64Array(16);
  private hashes = new Int32Array(16);
  private count = 0;
  /** Where the line that was last hashed ends, or is no longer looked at. */
  private hashedUpTo = 0;

  constructor(
    private readonly source: ByteSource,
    private readonly budget: { dashedLineBytes: number },
  ) {}

  /** Due once, before `delimiters`. */
  *find(): Steps<void> {
    const { source } = this;
    for (let base = 0; base < source.size && this.givenUpAt === Infinity; base += CHUNK_BYTES) {
      // Chunks overlap, so that a line which starts in one can be hashed.
      this.noteLines(source.read(base, Math.min(base + CHUNK_BYTES + HASHED_BYTES + 2, source.size)), base);
      yield;
    }
  }

  private noteLines(bytes: Uint8Array, base: number): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const end = Math.min(CHUNK_BYTES, bytes.length);
    for (let at = 0; at < end; ) {
      at = bytes.indexOf(DASH, at + 1) - 1;
      if (at < 0) return;
      const stop = Math.min(at + STRETCH_BYTES, end);
      while (at < stop) {
        const lineFeed = findLineOfDashes(bytes, view, at, stop);
        if (lineFeed < 0) break;
        const start = lineFeed + 1;
        const hash = this.hash(bytes, start);
        if (!this.pay(Math.max(this.hashedUpTo - start, LINE_COST), base + start)) return;
        this.add(base + start, hash);
        at = this.hashedUpTo;
      }
      at = Math.max(at, stop);
    }
  }

  /** FNV-1a of the line, without the white space at its end. */
  private hash(bytes: Uint8Array, start: number): number {
    const end = Math.min(start + HASHED_BYTES, bytes.length);
    let running = 0x811c9dc5 | 0;
    let hash = 0;
    let at = start;
    for (; at < end; at++) {
      const byte = bytes[at] ?? 0;
      if (byte === LF) break;
      running = Math.imul(running ^ byte, 0x01000193);
      if (byte > 0x20 || !isPadding(byte)) hash = running;
    }
    this.hashedUpTo = at;
    return hash;
  }

  private pay(cost: number, place: number): boolean {
    this.budget.dashedLineBytes -= cost;
    if (this.budget.dashedLineBytes >= 0) return true;
    this.givenUpAt = Math.min(this.givenUpAt, place);
    return false;
  }

  private add(start: number, hash: number): void {
    if (this.count === this.starts.length) {
      const { starts, hashes, count } = this;
      this.starts = new Float64Array(2 * count);
      this.hashes = new Int32Array(2 * count);
      this.starts.set(starts);
      this.hashes.set(hashes);
    }
    this.starts[this.count] = start;
    this.hashes[this.count++] = hash;
  }

  private countBefore(place: number): number {
    let [low, high] = [0, this.count];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.starts[middle] ?? 0) < place) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The lines between `start` and `end` that are this boundary. */
  *delimiters(start: number, end: number, boundary: string): Generator<Delimiter> {
    const marker = encodeLossless(`--${boundary}`);
    const [openingHash, closingHash] = [this.hash(marker, 0), this.hash(encodeLossless(`--${boundary}--`), 0)];
    const hashes = this.hashes.subarray(0, this.countBefore(end));
    const next = (hash: number, from: number) => {
      const index = hashes.indexOf(hash, from);
      return index < 0 ? Infinity : index;
    };
    const first = this.countBefore(start);
    let [opening, closing] = [next(openingHash, first), next(closingHash, first)];
    for (let index = Math.min(opening, closing); index < Infinity; index = Math.min(opening, closing)) {
      const place = this.starts[index] ?? 0;
      if (place >= this.givenUpAt) return;
      const delimiter = this.delimiterAt(place, start, end, marker);
      if (delimiter) yield delimiter;
      else this.pay(MISTAKE_COST, place);
      if (index === opening) opening = next(openingHash, index + 1);
      if (index === closing) closing = next(closingHash, index + 1);
    }
  }

  /** Different lines may have one hash, so the bytes have the last word. */
  private delimiterAt(place: number, start: number, end: number, marker: Uint8Array): Delimiter | undefined {
    const base = Math.max(place - 2, start);
    const bytes = this.source.read(base, Math.min(place + marker.length + PADDING_BYTES, end));
    const from = place - base;
    for (let i = 0; i < marker.length; i++) if (bytes[from + i] !== marker[i]) return undefined;
    let at = from + marker.length;
    const isClosing = bytes[at] === DASH && bytes[at + 1] === DASH;
    if (isClosing) at += 2;
    while (isPadding(bytes[at])) at++;
    if (at < bytes.length && bytes[at] !== LF) return undefined;
    const lineEndBefore = from === 0 ? 0 : bytes[from - 2] === CR ? 2 : 1;
    return { start: place - lineEndBefore, end: base + Math.min(at + 1, bytes.length), isClosing };
  }
}
