import type { ByteSource } from '../message/byte-source.ts';
import { characterStart, concatBytes, decodeLossless } from '../text/lossless.ts';
import { decodeCharset } from './charset.ts';
import { parameterValue } from './parameters.ts';
import type { Part } from './part.ts';
import { encodedSize, partContent } from './part-content.ts';

const META_BYTES = 1024;
const SLICE = 16_384;
/** Quoted-printable takes a little over three bytes for one, at worst. */
const MOST_EXPANSION = 3.25;

function metaCharset(html: Uint8Array): string | undefined {
  const charset = /<meta[^<>]*charset\s*=["'\s]*([\w.:-]+)/i.exec(decodeLossless(html.subarray(0, META_BYTES)))?.[1];
  // A tag that could be read as ASCII is in neither of these.
  return charset && /utf-?(?:7|16)/i.test(charset) ? undefined : charset;
}

/** Goes by slices, because one replacement of millions of matches takes many times the text's memory. */
function withLineFeeds(text: string): string {
  if (!text.includes('\r')) return text;
  const slices: string[] = [];
  for (let at = 0; at < text.length; ) {
    const end = at + SLICE + Number(text[at + SLICE] === '\n');
    slices.push(text.slice(at, end).split(/\r\n?/).join('\n'));
    at = end;
  }
  return slices.join('');
}

/** The text of a part, with LF line ends, from at most `maxBytes` of its content. */
export function partText(source: ByteSource, part: Part, maxBytes: number): { text: string; isCut: boolean } {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const mostEncodedBytes = Math.ceil(MOST_EXPANSION * maxBytes) + 256;
  for (const chunk of partContent(source, part, {
    chunkBytes: Math.min(2 * maxBytes + 256, 65_536),
    mostEncodedBytes,
  })) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > maxBytes) break;
  }
  const isCut = size > maxBytes || encodedSize(part) > mostEncodedBytes;
  const joined = concatBytes(chunks);
  const bytes = size > maxBytes ? joined.subarray(0, characterStart(joined, maxBytes)) : joined;
  const charset =
    parameterValue(part.parameters, 'charset') ?? (part.type === 'text/html' ? metaCharset(bytes) : undefined);
  return { text: withLineFeeds(decodeCharset(bytes, charset)), isCut };
}
