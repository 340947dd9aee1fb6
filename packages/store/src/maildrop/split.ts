import { MailhouseError } from '@mailhouse/core/errors';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import { lineStartsWith, readLatin1 } from './lines.ts';

export type MaildropFormat = 'mbox' | 'mmdf';
export const MMDF_MARK = '\x01\x01\x01\x01';

/** Where one message lies in a maildrop file. Lines that were quoted as `>From ` are still quoted. */
export interface MessageSpan {
  start: number;
  end: number;
  /** The `From ` line of an mbox, without its line end. */
  envelope?: string;
}

/** No envelope line is longer. */
const LINE_BYTES = 1024;
/** How much white space an editor may have left around an MMDF mark. */
const BLANK_BYTES = 80;
/** An envelope line with a ctime(3) date, and a header field under it. */
const SURE_ENVELOPE = /^From \S.*[ \t][A-Z][a-z]{2} [A-Z][a-z]{2} [ \d]\d \d\d:\d\d.* \d{4}.*\r?\n[!-9;-~]+:/;

/** How gzip, compress, bzip2, xz, zstd and zip files start. */
const COMPRESSED = /^(?:\p{Cc}[\x8b\x9d]|BZh\d1AY|\xfd7zXZ|\(\xb5\/\xfd|PK\p{Cc}{2})/u;

/** Passes over a byte-order mark and empty lines. */
function contentStart(source: ByteSource): number {
  return /^(?:\xef\xbb\xbf)?[\r\n]*/.exec(readLatin1(source, 0, LINE_BYTES))?.[0].length ?? 0;
}

/** Undefined for an empty file, and for one that is no maildrop. */
export function detectFormat(source: ByteSource): MaildropFormat | undefined {
  const start = contentStart(source);
  const text = readLatin1(source, start, start + 5);
  return text === 'From ' ? 'mbox' : text.startsWith(MMDF_MARK) ? 'mmdf' : undefined;
}

/** The length of the empty line that ends at `at`, or 0. */
function emptyLineBefore(source: ByteSource, at: number): number {
  return /\n(\r?\n)$/.exec(readLatin1(source, at - 3, at))?.[1]?.length ?? 0;
}

function* splitMbox(source: ByteSource, first: number): Generator<MessageSpan> {
  let open: Omit<MessageSpan, 'end'> | undefined;
  for (const at of lineStartsWith(source, 'From ', first)) {
    const text = readLatin1(source, at, at + LINE_BYTES);
    const gap = emptyLineBefore(source, at);
    // Some writers leave out the empty line after a message that has no last newline.
    if (open && gap === 0 && !SURE_ENVELOPE.test(text)) continue;
    if (open) yield { ...open, end: Math.max(open.start, at - gap) };
    const length = text.indexOf('\n') + 1 || text.length;
    open = { start: at + length, envelope: text.slice(0, length).trimEnd() };
  }
  if (open) yield { ...open, end: Math.max(open.start, source.size - emptyLineBefore(source, source.size)) };
}

function* splitMmdf(source: ByteSource, first: number): Generator<MessageSpan> {
  const isFilled = (start: number, end: number) =>
    end - start > BLANK_BYTES || /\S/.test(readLatin1(source, start, end));
  let start = first;
  for (const at of lineStartsWith(source, MMDF_MARK, first)) {
    const after = at + MMDF_MARK.length;
    const lineEnd = /^[ \t]*\r?\n|^$/.exec(readLatin1(source, after, after + BLANK_BYTES));
    if (!lineEnd) continue;
    if (isFilled(start, at)) yield withoutGluedMark(source, start, at);
    start = after + lineEnd[0].length;
  }
  if (isFilled(start, source.size)) yield withoutGluedMark(source, start, source.size);
}

/** nmh puts the closing mark straight after a message that has no last newline. */
function withoutGluedMark(source: ByteSource, start: number, end: number): MessageSpan {
  const mark = `${MMDF_MARK}\n`;
  const isGlued = end - start >= mark.length && readLatin1(source, end - mark.length, end) === mark;
  return { start, end: isGlued ? end - mark.length : end };
}

/** Why a file that starts with `text` cannot be split, if it can't. */
function faultOf(text: string, format: MaildropFormat | undefined): string | undefined {
  if (/^(?:\xff\xfe|\xfe\xff|[ -~]\0[ -~]\0|\0[ -~]\0[ -~])/.test(text))
    return 'it is in UTF-16; convert it with iconv';
  if (COMPRESSED.test(text)) return 'it is compressed; unpack it first';
  if (format === undefined && !/^(?:[!-9;-~]+[ \t]*:|>From |\s*$)/.test(text)) {
    return 'it starts with neither a "From " line, an MMDF mark nor a header field';
  }
  return /^[^\r\n]*\r[^\r\n]/.test(text) ? 'its lines end with CR alone; change each to a newline' : undefined;
}

/** The messages of an mbox or MMDF file, or a lone message. Anything else is refused, by `name`. */
export function splitMaildrop(source: ByteSource, name = 'the input'): Iterable<MessageSpan> {
  const first = contentStart(source);
  const format = detectFormat(source);
  const fault = faultOf(readLatin1(source, first, first + LINE_BYTES), format);
  if (fault) throw new MailhouseError('invalid', `${name} is not a maildrop: ${fault}`);
  return format === 'mbox' ? splitMbox(source, first) : splitMmdf(source, first);
}
