import { limits, theLimit } from '../limits.ts';
import { lineFeedFrom } from '../text/lines.ts';
import { characterStart, decodeLossless } from '../text/lossless.ts';
import type { ByteSource } from './byte-source.ts';
import { FieldPlaces, hashOn } from './field-places.ts';

/** Name and value are lossless text (see text/lossless.ts); `start` and `end` locate the raw bytes. */
export interface HeaderField {
  /** As written, without white space before the colon. */
  name: string;
  /** All that follows the colon: leading space, folds and the closing line end included. */
  value: string;
  start: number;
  end: number;
}

const MESSAGE_FIRST_READ = 8192;
/** A header keeps what was read for it, and a message may have thousands of parts. */
const PART_FIRST_READ = 1024;
const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const DASH = 0x2d;
const COLON = 0x3a;
const GREATER = 0x3e;

/** Fields whose appearance after a stray line shows that the header goes on. */
const TELLING_FIELD = /^(?:from|to|cc|subject|date|message-id|mime-version|content-[a-z-]+)$/i;
const TELLING_STARTS = ['fr', 'to', 'cc', 'su', 'da', 'me', 'mi', 'co'];

/**
 * A header's bytes, and where its fields start. Nothing is decoded until it is asked for, because a header may have
 * half a million fields. `fields` decodes them all; what runs on any incoming mail asks by name.
 */
export class Header {
  private all: HeaderField[] | undefined;

  constructor(
    readonly bytes: Uint8Array,
    /** Where `bytes` start in the message. */
    private readonly offset: number,
    private readonly places: FieldPlaces,
    /** Where the last field ends and the separator line, if any, begins. */
    readonly end: number,
    readonly bodyStart: number,
    /** How far its end was looked for: past `bodyStart`, if a line was no field. */
    readonly examinedEnd: number,
    /** Set when the header breaks RFC 5322 and was read as well as possible. */
    readonly warning: string | undefined,
  ) {}

  get count(): number {
    return this.places.count;
  }

  get fields(): HeaderField[] {
    this.all ??= Array.from({ length: this.count }, (_, index) => ({
      name: this.name(index),
      value: this.value(index),
      start: this.offset + this.start(index),
      end: this.offset + this.valueEnd(index),
    }));
    return this.all;
  }

  /** The index of the first field from `from` on that is called `name`, in any letter case; -1 if there is none. */
  find(name: string, from = 0): number {
    const { bytes, places } = this;
    let hash = 0;
    for (let at = 0; at < name.length; at++) hash = hashOn(hash, name.charCodeAt(at));
    for (let index = places.find(hash, from); index >= 0; index = places.find(hash, index + 1)) {
      const start = places.start(index);
      if (startsWith(bytes, start, name) && !isInName(bytes[start + name.length])) return index;
    }
    return -1;
  }

  /** In `bytes`. A byte-order mark goes with the first field. */
  start(index: number): number {
    const start = this.places.start(index);
    return start === 3 && markLength(this.bytes) > 0 ? 0 : start;
  }

  name(index: number): string {
    const start = this.places.start(index);
    let end = start;
    while (isInName(this.bytes[end])) end++;
    return decodeLossless(this.bytes, start, end);
  }

  /** The raw value, or as many whole characters of it as `mostBytes` hold. */
  value(index: number, mostBytes = Infinity): string {
    const start = this.valueStart(index);
    const end = this.valueEnd(index);
    const cut = end - start > mostBytes ? characterStart(this.bytes, start + mostBytes) : end;
    return decodeLossless(this.bytes, start, Math.max(start, cut));
  }

  /** In `bytes`, as is `valueEnd`. */
  valueStart(index: number): number {
    let at = this.places.start(index);
    while (this.bytes[at] !== COLON) at++;
    return at + 1;
  }

  valueEnd(index: number): number {
    const { bytes } = this;
    const end = this.end - this.offset;
    let at = this.places.start(index);
    do at = nextLine(bytes, at) || end;
    while (at < end && isBlank(bytes[at]));
    return at;
  }
}

/** Reads the header of the message, or the MIME part, that occupies `start` to `end`. Never throws on content. */
export function readHeader(source: ByteSource, start = 0, end = source.size): Header {
  const lines = new HeaderLines();
  for (let length = start === 0 ? MESSAGE_FIRST_READ : PART_FIRST_READ; ; length *= 4) {
    const wanted = Math.min(length, limits.headerBytes);
    const bytes = source.read(start, Math.min(start + wanted, end));
    const isAll = bytes.length < wanted || start + wanted >= end;
    if (lines.read(bytes, isAll) || isAll) return lines.header(bytes, start);
    if (wanted === limits.headerBytes) {
      return lines.header(bytes, start, `the header is longer than ${theLimit('headerBytes')}`);
    }
  }
}

/** Tells the lines of a header apart. It runs for every message of a scan, so it decodes nothing. */
class HeaderLines {
  private readonly places = new FieldPlaces();
  private at = 0;
  private lineCount = 0;
  private isInField = false;
  private bodyStart: number | undefined;
  private warning: string | undefined;
  /** The first line that is no field, until a telling field proves that it was not the body. */
  private stray: { at: number; fieldCount: number; line: number } | undefined;

  /** Goes on from where it stopped in a shorter read. True at the separator. */
  read(bytes: Uint8Array, isAll: boolean): boolean {
    while (this.at < bytes.length) {
      const from = this.at || markLength(bytes);
      let afterName = from;
      let hash = 0;
      for (let byte = bytes[from] ?? 0; isInName(byte); byte = bytes[++afterName] ?? 0) hash = hashOn(hash, byte);
      const next = nextLine(bytes, afterName) || (isAll ? bytes.length : 0);
      if (next === 0) return false;
      this.lineCount++;
      let colon = afterName;
      while (afterName > from && isBlank(bytes[colon])) colon++;
      if (afterName > from && bytes[colon] === COLON) {
        this.places.add(from, hash);
        this.isInField = true;
        if (this.stray && isTelling(bytes, from, afterName)) {
          this.warning ??= `line ${this.stray.line} of the header is not a field`;
          this.stray = undefined;
        }
      } else if (!this.isInField || !isBlank(bytes[from])) {
        if (isSeparator(bytes, from, next)) {
          this.bodyStart = next;
          return true;
        }
        this.isInField = false;
        if (!this.stray && !isEnvelope(bytes, from, next)) {
          this.stray = { at: this.at, fieldCount: this.places.count, line: this.lineCount };
        }
      }
      this.at = next;
    }
    return false;
  }

  header(bytes: Uint8Array, offset: number, refusal?: string): Header {
    const { places, stray } = this;
    let { warning } = this;
    if (stray) {
      places.count = stray.fieldCount;
      warning ??= places.count > 0 ? 'no empty line ends the header' : 'there is no header';
    }
    if (places.count < 2) warning = foreignText(bytes) ?? warning;
    const [end, bodyStart] = [stray?.at ?? this.at, stray?.at ?? this.bodyStart ?? this.at];
    const examined = this.bodyStart ?? bytes.length;
    return new Header(bytes, offset, places, offset + end, offset + bodyStart, offset + examined, refusal ?? warning);
  }
}

const isBlank = (byte: number | undefined) => byte === SPACE || byte === TAB;
const markLength = (bytes: Uint8Array) => (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0);

/** Where the next line starts; 0 if this one has no end. */
const nextLine = (bytes: Uint8Array, start: number) => lineFeedFrom(bytes, start) + 1;

const isInName = (byte = 0) => byte > SPACE && byte < 0x7f && byte !== COLON;
const lowerCase = (code = 0) => (code >= 0x41 && code <= 0x5a ? code | SPACE : code);

function startsWith(bytes: Uint8Array, start: number, text: string): boolean {
  for (let at = 0; at < text.length; at++) {
    if (lowerCase(bytes[start + at]) !== lowerCase(text.charCodeAt(at))) return false;
  }
  return true;
}

function isTelling(bytes: Uint8Array, start: number, end: number): boolean {
  for (const letters of TELLING_STARTS) {
    if (startsWith(bytes, start, letters)) return TELLING_FIELD.test(decodeLossless(bytes, start, end));
  }
  return false;
}

/** An empty line, or the line of dashes that MH puts in drafts. */
function isSeparator(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (bytes[at] === DASH) at++;
  while (at > start && isBlank(bytes[at])) at++;
  while (bytes[at] === CR) at++;
  return at === end || bytes[at] === LF;
}

/** The mbox envelope line. `anno` writes above it, so it may stand anywhere in the header. */
function isEnvelope(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (bytes[at] === GREATER) at++;
  return bytes[at] === 0x46 && /^From \S/.test(decodeLossless(bytes, at, Math.min(at + 9, end)));
}

/** Names the cause when a file that an editor saved reads as one line, or as none. */
function foreignText(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first === 0xfe && second === 0xff)) {
    return 'the file is in UTF-16, which mail may not be';
  }
  for (let at = 0; at + 1 < bytes.length && bytes[at] !== LF; at++) {
    if (bytes[at] === CR && bytes[at + 1] !== CR && bytes[at + 1] !== LF) return 'lines end with CR alone';
  }
  return undefined;
}

/** The first empty line. A header ends there at the latest. */
export function findEmptyLine(bytes: Uint8Array): { start: number; end: number } | undefined {
  for (let at = 0; ; ) {
    if (bytes[at] === LF) return { start: at, end: at + 1 };
    if (bytes[at] === CR && bytes[at + 1] === LF) return { start: at, end: at + 2 };
    at = nextLine(bytes, at);
    if (at === 0) return undefined;
  }
}

/** The raw values of the fields called `name`, in any letter case. With `mostBytes`, the first so many of them all. */
export function fieldValues(header: Header, name: string, mostBytes = Infinity): string[] {
  const values: string[] = [];
  let left = mostBytes;
  for (let index = header.find(name); index >= 0; index = left > 0 ? header.find(name, index + 1) : -1) {
    const value = header.value(index, left);
    values.push(value);
    left -= value.length + name.length;
  }
  return values;
}

/** Undoes folding (RFC 5322 section 2.2.3) and trims. */
export function unfold(value: string): string {
  return value.replace(/[\r\n]/g, '').trim();
}

/** The first field called `name`, unfolded but with encoded words as they are. */
export function fieldValue(header: Header, name: string, mostBytes?: number): string | undefined {
  const index = header.find(name);
  return index < 0 ? undefined : unfold(header.value(index, mostBytes));
}
