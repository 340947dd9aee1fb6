// Mail and MH's own files are bytes in no declared character set. They are read as UTF-8, and each
// byte that is not UTF-8 becomes the lone surrogate U+DC80..U+DCFF, so writing gives the same bytes.

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /[\udc80-\udcff]/u;
/** Up to this many bytes, a call to a decoder costs more than the decoding. */
const FEW_BYTES = 12;
/** Past this many, an exception costs less than decoding to the end of what proves not to be UTF-8. */
const MANY_BYTES = 4096;
const UNITS_AT_ONCE = 4096;

const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const lenientUtf8 = new TextDecoder('utf-8', { ignoreBOM: true });
const utf8 = new TextEncoder();

/** Length of the well-formed UTF-8 sequence at `at`, or 0 (RFC 3629 section 4). */
function sequenceLength(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at] ?? 0;
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (at + length > end) return 0;
  let low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  let high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  for (let i = 1; i < length; i++) {
    const byte = bytes[at + i] ?? 0;
    if (byte < low || byte > high) return 0;
    low = 0x80;
    high = 0xbf;
  }
  return length;
}

/** Makes text of UTF-16 units, a batch at a time, so that megabytes of odd bytes cost no more than their length. */
export class UnitWriter {
  private text = '';
  private readonly units: number[] = [];
  private count = 0;

  add(unit: number): void {
    this.units[this.count++] = unit;
    if (this.count === UNITS_AT_ONCE) this.finish();
  }

  finish(): string {
    this.units.length = this.count;
    this.text += String.fromCharCode(...this.units);
    this.count = 0;
    return this.text;
  }
}

/** Undefined unless the bytes are well-formed UTF-8. */
export function asUtf8(bytes: Uint8Array): string | undefined {
  if (bytes.length <= MANY_BYTES) {
    const text = lenientUtf8.decode(bytes);
    if (!text.includes('\ufffd')) return text;
    for (let at = 0, length = 0; at < bytes.length; at += length) {
      length = sequenceLength(bytes, at, bytes.length);
      if (length === 0) return undefined;
    }
    return text;
  }
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return undefined;
  }
}

export function decodeLossless(bytes: Uint8Array, start = 0, end = bytes.length): string {
  if (end - start > FEW_BYTES) return asUtf8(bytes.subarray(start, end)) ?? decodeByHand(bytes, start, end);
  let text = '';
  for (let at = start; at < end; at++) {
    const byte = bytes[at] ?? 0;
    if (byte >= 0x80 && sequenceLength(bytes, at, end) > 0) return decodeByHand(bytes, start, end);
    text += String.fromCharCode(byte < 0x80 ? byte : ESCAPE_BASE + byte);
  }
  return text;
}

function decodeByHand(bytes: Uint8Array, start: number, end: number): string {
  const writer = new UnitWriter();
  for (let at = start; at < end; ) {
    const length = sequenceLength(bytes, at, end);
    const lead = bytes[at++] ?? 0;
    let code = length === 0 ? ESCAPE_BASE + lead : length === 1 ? lead : lead & (0x7f >> length);
    for (let i = 1; i < length; i++) code = (code << 6) | ((bytes[at++] ?? 0) & 0x3f);
    if (code > 0xffff) writer.add(0xd7c0 + (code >> 10));
    writer.add(code > 0xffff ? 0xdc00 + (code & 0x3ff) : code);
  }
  return writer.finish();
}

/** Where to cut UTF-8 at or just before `at`. Half a character would make the text look like another charset. */
export function characterStart(bytes: Uint8Array, at: number): number {
  let start = at;
  while (start > at - 3 && start > 0 && ((bytes[start] ?? 0) & 0xc0) === 0x80) start--;
  return start;
}

export function encodeLossless(text: string): Uint8Array {
  if (!ESCAPED_BYTE.test(text)) return utf8.encode(text);
  const bytes = new Uint8Array(3 * text.length);
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    let code = text.codePointAt(at) ?? 0;
    if (code < 0x80 || isEscape(code)) {
      bytes[length++] = code;
      continue;
    }
    if (code > 0xffff) at++;
    else if (code >= 0xd800 && code <= 0xdfff) code = 0xfffd;
    const following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    bytes[length++] = (0xff80 >> following) | (code >> (6 * following));
    for (let shift = 6 * following - 6; shift >= 0; shift -= 6) bytes[length++] = 0x80 | ((code >> shift) & 0x3f);
  }
  return bytes.slice(0, length);
}

const isEscape = (code: number) => code >= 0xdc80 && code <= 0xdcff;

/** Windows-1252 for 0x80..0x9F. Node 20's TextDecoder reads that range as ISO 8859-1. */
const WINDOWS_1252 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

/** Reads as a byte of Windows-1252 each unit from `first` to `last` that is not half of a pair. */
function asWindows1252(text: string, first: number, last: number): string {
  const writer = new UnitWriter();
  let previous = 0;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    const byte = unit & 0xff;
    const isByte = unit >= first && unit <= last && (previous & 0xfc00) !== 0xd800;
    writer.add(!isByte ? unit : byte < 0xa0 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte);
    previous = unit;
  }
  return writer.finish();
}

/** For people, not files: reads the escaped bytes as Windows-1252, the likeliest guess. */
export function toReadable(text: string): string {
  return ESCAPED_BYTE.test(text) ? asWindows1252(text, 0xdc80, 0xdcff) : text;
}

/** No mail means a C1 control: it is Windows-1252 that was labelled, or decoded, as ISO 8859-1. */
export function mendWindows1252(text: string): string {
  return /[\x80-\x9f]/.test(text) ? asWindows1252(text, 0x80, 0x9f) : text;
}

export function concatBytes(chunks: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    joined.set(chunk, at);
    at += chunk.length;
  }
  return joined;
}
