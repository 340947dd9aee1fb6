import { limits, theLimit } from '../limits.ts';
import { decodeLossless } from '../text/lossless.ts';
import type { ByteSource } from './byte-source.ts';

/** Name and value are lossless text (see text/lossless.ts); `start` and `end` locate the raw bytes. */
export interface HeaderField {
  /** As written, without white space before the colon. */
  name: string;
  /** All that follows the colon: leading space, folds and the closing line end included. */
  value: string;
  start: number;
  end: number;
}

export interface Header {
  fields: HeaderField[];
  /** Where the last field ends and the separator line, if any, begins. */
  end: number;
  bodyStart: number;
  /** Set when the header breaks RFC 5322 and was read as well as possible. */
  warning?: string;
}

const FIRST_READ = 8192;
const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const COLON = 0x3a;
const BOM = '\ufeff';

/** An empty line, or the line of dashes that MH puts in drafts. */
const SEPARATOR = /^(?:-+[ \t]*)?\r*\n?$/;
/** The mbox envelope line. `anno` writes above it, so it may stand anywhere in the header. */
const ENVELOPE = /^>*From \S/;
/** Fields whose appearance after a stray line shows that the header goes on. */
const TELLING_FIELD = /^(?:from|to|cc|subject|date|message-id|mime-version|content-[a-z-]+)$/i;

/** Reads the header of the message, or the MIME part, that occupies `start` to `end`. Never throws on content. */
export function readHeader(source: ByteSource, start = 0, end = source.size): Header {
  for (let length = FIRST_READ; ; length *= 4) {
    const wanted = Math.min(length, limits.headerBytes);
    const bytes = source.read(start, Math.min(start + wanted, end));
    const isAll = bytes.length < wanted || start + wanted >= end;
    const { header, closed } = parseHeader(bytes, start, isAll);
    if (closed || isAll) return header;
    if (wanted === limits.headerBytes) {
      return { ...header, warning: `the header is longer than ${theLimit('headerBytes')}` };
    }
  }
}

/** The first empty line. A header ends there at the latest. */
export function findEmptyLine(bytes: Uint8Array): { start: number; end: number } | undefined {
  for (let at = 0; ; ) {
    if (bytes[at] === LF) return { start: at, end: at + 1 };
    if (bytes[at] === CR && bytes[at + 1] === LF) return { start: at, end: at + 2 };
    at = bytes.indexOf(LF, at) + 1;
    if (at === 0) return undefined;
  }
}

/** Where the run of characters that may be in a field's name ends. */
function nameEnd(text: string, start: number): number {
  let at = start;
  for (let code = text.charCodeAt(at); code > SPACE && code < 0x7f && code !== COLON; ) code = text.charCodeAt(++at);
  return at;
}

const isBlank = (code: number) => code === SPACE || code === TAB;

/** Names the cause when a file that an editor saved reads as one line, or as none. */
function foreignText(text: string): string | undefined {
  if (/^(?:\udcff\udcfe|\udcfe\udcff)/.test(text)) return 'the file is in UTF-16, which mail may not be';
  return /^[^\n]*\r[^\r\n]/.test(text) ? 'lines end with CR alone' : undefined;
}

/** Runs for every message of a scan, so it decodes once and uses patterns only on lines that are no field. */
function parseHeader(bytes: Uint8Array, offset: number, isAll: boolean) {
  const length = findEmptyLine(bytes)?.end ?? (isAll ? bytes.length : bytes.lastIndexOf(LF) + 1);
  const text = decodeLossless(bytes.subarray(0, length));
  const isOneByteEach = text.length === length;
  const fields: HeaderField[] = [];
  let current: HeaderField | undefined;
  let valueStart = 0;
  let warning: string | undefined;
  /** The first line that is no field, until a telling field proves that it was not the body. */
  let stray: { at: number; fieldCount: number; line: number } | undefined;
  let at = 0;
  let bodyStart: number | undefined;

  for (let from = text.startsWith(BOM) ? 1 : 0, lineNumber = 1; at < length; lineNumber++) {
    const to = text.indexOf('\n', from) + 1 || text.length;
    const next = isOneByteEach ? to : bytes.indexOf(LF, at) + 1 || length;
    const afterName = nameEnd(text, from);
    let colon = afterName;
    while (afterName > from && isBlank(text.charCodeAt(colon))) colon++;
    if (afterName > from && text.charCodeAt(colon) === COLON) {
      valueStart = colon + 1;
      const name = text.slice(from, afterName);
      current = { name, value: text.slice(valueStart, to), start: offset + at, end: offset + next };
      fields.push(current);
      if (stray && TELLING_FIELD.test(name)) {
        warning ??= `line ${stray.line} of the header is not a field`;
        stray = undefined;
      }
    } else if (current && isBlank(text.charCodeAt(from))) {
      current.value = text.slice(valueStart, to);
      current.end = offset + next;
    } else {
      const line = text.slice(from, to);
      if (SEPARATOR.test(line)) {
        bodyStart = next;
        break;
      }
      current = undefined;
      if (!ENVELOPE.test(line)) stray ??= { at, fieldCount: fields.length, line: lineNumber };
    }
    at = next;
    from = to;
  }

  const closed = bodyStart !== undefined;
  if (stray) {
    fields.length = stray.fieldCount;
    at = stray.at;
    bodyStart = stray.at;
    warning ??= fields.length > 0 ? 'no empty line ends the header' : 'there is no header';
  }
  if (fields.length < 2) warning = foreignText(text) ?? warning;
  const header: Header = { fields, end: offset + at, bodyStart: offset + (bodyStart ?? at) };
  if (warning) header.warning = warning;
  return { header, closed };
}

/** The raw values of the fields called `name`, in any letter case. */
export function fieldValues(header: Header, name: string): string[] {
  const wanted = name.toLowerCase();
  return header.fields
    .filter((field) => field.name.length === wanted.length && field.name.toLowerCase() === wanted)
    .map((field) => field.value);
}

/** Undoes folding (RFC 5322 section 2.2.3) and trims. */
export function unfold(value: string): string {
  return value.replace(/[\r\n]/g, '').trim();
}

/** The first field called `name`, unfolded but with encoded words as they are. */
export function fieldValue(header: Header, name: string): string | undefined {
  const [value] = fieldValues(header, name);
  return value === undefined ? undefined : unfold(value);
}
