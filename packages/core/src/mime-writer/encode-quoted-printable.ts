const LF = 0x0a;
const EQUALS = 0x3d;
/** With the `=` of a soft line break. The RFC allows one more, but nmh breaks here. */
const LINE_WIDTH = 75;
const codesOf = (text: string) => Uint8Array.from(text, (character) => character.charCodeAt(0));
const HEX_DIGITS = codesOf('0123456789ABCDEF');
const FROM = codesOf('From ');

const isBare = (byte: number, next: number | undefined) =>
  byte === 0x20 || byte === 0x09 ? next !== LF && next !== undefined : byte > 0x20 && byte < 0x7f && byte !== EQUALS;

/** A UTF-8 character keeps to one line, for readers that decode each line by itself. */
const roomFor = (escaped: number) => 3 * (escaped >= 0xf0 ? 4 : escaped >= 0xe0 ? 3 : escaped >= 0xc0 ? 2 : 1);

/** RFC 2045 section 6.7, with LF for line ends. Bytes that stop in the middle of a line end with a soft break. */
export function encodeQuotedPrintable(bytes: Uint8Array): Uint8Array {
  // Each byte takes at most three, and a soft break comes after twenty at the earliest.
  const out = new Uint8Array(Math.ceil(bytes.length * 3.1) + 2);
  let length = 0;
  let lineStart = 0;
  const breakSoftly = () => {
    out[length++] = EQUALS;
    out[length++] = LF;
    lineStart = length;
  };
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    if (byte === LF) {
      out[length++] = LF;
      lineStart = length;
      continue;
    }
    const mayBeBare = isBare(byte, bytes[at + 1]);
    const room = bytes[at + 1] === LF ? LINE_WIDTH : LINE_WIDTH - 1;
    if (length - lineStart + (mayBeBare ? 1 : roomFor(byte)) > room) breakSoftly();
    // An mbox would put ">" before such a line.
    const startsFrom = length === lineStart && FROM.every((code, offset) => bytes[at + offset] === code);
    if (mayBeBare && !startsFrom) {
      out[length++] = byte;
    } else {
      out[length++] = EQUALS;
      out[length++] = HEX_DIGITS[byte >> 4] ?? 0;
      out[length++] = HEX_DIGITS[byte & 15] ?? 0;
    }
  }
  if (length > lineStart) breakSoftly();
  return out.subarray(0, length);
}
