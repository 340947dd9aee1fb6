import { decodeLossless, mendWindows1252, toReadable } from '../text/lossless.ts';
import { decodeBase64 } from './base64.ts';

const ESCAPE = 0x1b;
const SINGLE_BYTE = /^(?:iso-8859-|windows-125|koi8-|macintosh)/;

/** Labels seen in mail that the WHATWG Encoding Standard, and so TextDecoder, does not list. */
const ALIASES: [RegExp, string][] = [
  [/^(?:cp|ms|windows)-?932$|^shiftjis$/, 'shift_jis'],
  [/^(?:cp|ms|windows)-?936$/, 'gbk'],
  [/^(?:cp|ms)-?949$|^uhc$|^euckr$/, 'euc-kr'],
  [/^(?:cp|ms|windows)-?950$/, 'big5'],
  [/^(?:cp|ms)-?874$/, 'windows-874'],
  [/^eucjp$/, 'euc-jp'],
  [/^iso-2022-jp-\d$|^cp5022\d$/, 'iso-2022-jp'],
  [/^(?:cp|win|windows)-?(125\d)$/, 'windows-$1'],
];

type Decoder = InstanceType<typeof TextDecoder>;

const decoders = new Map<string, Decoder>();

function decoderFor(label: string): Decoder | undefined {
  const alias = ALIASES.find(([pattern]) => pattern.test(label));
  const name = alias ? label.replace(...alias) : label;
  let decoder = decoders.get(name);
  try {
    decoder ??= new TextDecoder(name);
  } catch {
    return undefined;
  }
  decoders.set(name, decoder);
  return decoder;
}

/**
 * The Encoding Standard makes an error of two escape sequences in a row, which any joined text has. Chromium's decoder
 * even counts the one that ended its previous text, so none is used twice.
 */
function decodeIso2022Jp(bytes: Uint8Array): string {
  const isIdle = (at: number) => bytes[at] === ESCAPE && bytes[at + 3] === ESCAPE;
  const kept = bytes.filter((_, at) => !isIdle(at) && !isIdle(at - 1) && !isIdle(at - 2));
  return new TextDecoder('iso-2022-jp').decode(kept);
}

/** RFC 2152. Exchange still writes its delivery reports in it. */
function decodeUtf7(text: string): string {
  const utf16 = new TextDecoder('utf-16be');
  return text.replace(/\+([A-Za-z0-9+/]*)-?/g, (_run, base64: string) => {
    if (base64 === '') return '+';
    const units = decodeBase64(new TextEncoder().encode(base64));
    return utf16.decode(units.subarray(0, units.length & ~1));
  });
}

function markedCharset(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  return undefined;
}

function hasKanjiShift(bytes: Uint8Array): boolean {
  const at = bytes.indexOf(ESCAPE);
  return at >= 0 && bytes[at + 1] === 0x24 && (bytes[at + 2] === 0x42 || bytes[at + 2] === 0x40);
}

/**
 * Text from bytes, where the label may be missing, unknown or wrong. A byte-order mark beats the label,
 * and so does well-formed UTF-8 under the name of a one-byte charset. What is left is read as Windows-1252.
 */
export function decodeCharset(bytes: Uint8Array, declared = ''): string {
  let label = markedCharset(bytes) ?? declared.trim().toLowerCase();
  if (/^(?:|(?:us-)?ascii)$/.test(label) && hasKanjiShift(bytes)) label = 'iso-2022-jp';
  const decoder = /^(?:|utf-8|us-ascii)$/.test(label) ? undefined : decoderFor(label);
  if (decoder?.encoding === 'iso-2022-jp') return decodeIso2022Jp(bytes);
  if (decoder && decoder.encoding !== 'utf-8' && !SINGLE_BYTE.test(decoder.encoding)) return decoder.decode(bytes);

  const text = decodeLossless(bytes).replace(/^\ufeff/, '');
  const readable = toReadable(text);
  if (decoder && decoder.encoding !== 'utf-8' && readable !== text) return mendWindows1252(decoder.decode(bytes));
  return label.endsWith('utf-7') ? decodeUtf7(readable) : readable;
}
