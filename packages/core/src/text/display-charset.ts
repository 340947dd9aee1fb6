/** The character set of the terminal that formatted text is bound for. */
export interface DisplayCharset {
  /** In lower case, as a Content-Type would name it. */
  name: string;
  isUtf8: boolean;
  /** Lossless text whose bytes are in this character set, with `?` for each character that it lacks. */
  encode(text: string): string;
  /** Whether a byte from 0x80 up is a printable character on its own. */
  isPrintable(byte: number): boolean;
}

export const UTF8: DisplayCharset = { name: 'utf-8', isUtf8: true, encode: (text) => text, isPrintable: () => false };

const SINGLE_BYTE = /^(?:iso-8859-|koi8-|windows-|ibm866)/;

/** UTF-8 and the single-byte character sets are supported. Any other is treated as US-ASCII. */
export function displayCharset(label: string): DisplayCharset {
  const name = label.toLowerCase().replace(/^iso_?-?8859-?/, 'iso-8859-');
  if (/^utf-?8$/.test(name)) return UTF8;
  const bytes = upperHalf(name);
  const printable = new Set(bytes.values());
  return {
    name: bytes.size > 0 ? name : 'us-ascii',
    isUtf8: false,
    encode: (text) => text.replace(/[^\0-\x7f]/gu, (character) => bytes.get(character) ?? '?'),
    isPrintable: (byte) => printable.has(escapedByte(byte)),
  };
}

/** The character set that a locale name such as `de_DE.ISO-8859-15@euro` implies. */
export function charsetOfLocale(locale: string): DisplayCharset {
  return displayCharset(/\.([^@]+)/.exec(locale)?.[1] ?? locale);
}

function upperHalf(name: string): Map<string, string> {
  const bytes = new Map<string, string>();
  const decoder = name.startsWith('ansi') || name.includes('ascii') ? undefined : decoderFor(name);
  if (!decoder || !SINGLE_BYTE.test(decoder.encoding)) return bytes;
  // Below 0xA0 a terminal may see a control character.
  for (let byte = 0xa0; byte <= 0xff; byte++) bytes.set(decoder.decode(Uint8Array.of(byte)), escapedByte(byte));
  bytes.delete('\ufffd');
  return bytes;
}

function escapedByte(byte: number): string {
  return String.fromCharCode(0xdc00 + byte);
}

export function decoderFor(label: string): InstanceType<typeof TextDecoder> | undefined {
  try {
    return new TextDecoder(label);
  } catch {
    return undefined;
  }
}
