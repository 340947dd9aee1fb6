// Mail and MH's own files are bytes in no declared character set. They are read as UTF-8, and each
// byte that is not UTF-8 becomes the lone surrogate U+DC80..U+DCFF, so writing gives the same bytes.

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTES = /([\udc80-\udcff]+)/u;

const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const utf8 = new TextEncoder();

/** Length of the well-formed UTF-8 sequence at `at`, or 0 (RFC 3629 section 4). */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at] ?? 0;
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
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

export function decodeLossless(bytes: Uint8Array): string {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    let text = '';
    let runStart = 0;
    for (let at = 0; at < bytes.length; ) {
      const length = sequenceLength(bytes, at);
      if (length > 0) {
        at += length;
        continue;
      }
      if (at > runStart) text += strictUtf8.decode(bytes.subarray(runStart, at));
      text += String.fromCharCode(ESCAPE_BASE + (bytes[at] ?? 0));
      runStart = ++at;
    }
    return text + strictUtf8.decode(bytes.subarray(runStart));
  }
}

export function encodeLossless(text: string): Uint8Array {
  if (!ESCAPED_BYTES.test(text)) return utf8.encode(text);
  // Splitting on a captured group puts the escaped runs at the odd indexes.
  return concatBytes(
    text
      .split(ESCAPED_BYTES)
      .map((run, index) =>
        index % 2 === 0 ? utf8.encode(run) : Uint8Array.from(run, (c) => c.charCodeAt(0) - ESCAPE_BASE),
      ),
  );
}

/** Windows-1252 for 0x80..0x9F. Node 20's TextDecoder reads that range as ISO 8859-1. */
const WINDOWS_1252 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

/** For people, not files: reads the escaped bytes as Windows-1252, the likeliest guess. */
export function toReadable(text: string): string {
  return text.replace(/[\udc80-\udcff]/gu, (escaped) => {
    const byte = escaped.charCodeAt(0) - ESCAPE_BASE;
    return WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte);
  });
}

/** No mail means a C1 control: it is Windows-1252 that was labelled, or decoded, as ISO 8859-1. */
export function mendWindows1252(text: string): string {
  return text.replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252.charAt(control.charCodeAt(0) - 0x80));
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
