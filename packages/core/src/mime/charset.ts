import { asUtf8, decodeLossless, mendWindows1252, toReadable, UnitWriter } from '../text/lossless.ts';
import { base64Value } from './base64.ts';

const ESCAPE = 0x1b;
const PLUS = 0x2b;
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

const decoders = new Map<string, Decoder | undefined>();
const MOST_LABELS = 500;

function decoderFor(label: string): Decoder | undefined {
  const alias = ALIASES.find(([pattern]) => pattern.test(label));
  const name = alias ? label.replace(...alias) : label;
  if (!decoders.has(name)) {
    if (decoders.size >= MOST_LABELS) decoders.clear();
    decoders.set(name, newDecoder(name));
  }
  return decoders.get(name);
}

function newDecoder(name: string): Decoder | undefined {
  try {
    return new TextDecoder(name);
  } catch {
    return undefined;
  }
}

/**
 * The Encoding Standard makes an error of two escape sequences in a row, which any joined text has. Chromium's decoder
 * even counts the one that ended its previous text, so none is used twice.
 */
function decodeIso2022Jp(bytes: Uint8Array): string {
  const kept = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0, idleUntil = 0; at < bytes.length; at++) {
    if (bytes[at] === ESCAPE && bytes[at + 3] === ESCAPE) idleUntil = at + 3;
    if (at >= idleUntil) kept[length++] = bytes[at] ?? 0;
  }
  return new TextDecoder('iso-2022-jp').decode(kept.subarray(0, length));
}

/** RFC 2152. Exchange still writes its delivery reports in it. */
function decodeUtf7(text: string): string {
  const writer = new UnitWriter();
  for (let at = 0; at < text.length; ) {
    const unit = text.charCodeAt(at++);
    if (unit !== PLUS) {
      writer.add(unit);
      continue;
    }
    const start = at;
    for (let held = 0, bits = 0; base64Value(text.charCodeAt(at)) >= 0; at++) {
      held = (held << 6) | base64Value(text.charCodeAt(at));
      bits += 6;
      if (bits < 16) continue;
      bits -= 16;
      writer.add((held >> bits) & 0xffff);
    }
    if (at === start) writer.add(PLUS);
    if (text[at] === '-') at++;
  }
  return writer.finish().replace(/\p{Cs}/gu, '\ufffd');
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

  const text = asUtf8(bytes);
  if (text === undefined && decoder && decoder.encoding !== 'utf-8') return mendWindows1252(decoder.decode(bytes));
  const readable = (text ?? toReadable(decodeLossless(bytes))).replace(/^\ufeff/, '');
  return label.endsWith('utf-7') ? decodeUtf7(readable) : readable;
}
