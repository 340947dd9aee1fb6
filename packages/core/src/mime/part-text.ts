import type { ByteSource } from '../message/byte-source.ts';
import { characterStart, concatBytes, decodeLossless } from '../text/lossless.ts';
import { decodeCharset } from './charset.ts';
import { parameterValue } from './parameters.ts';
import type { Part } from './part.ts';
import { encodedSize, partContent } from './part-content.ts';

const META_BYTES = 1024;
/** Quoted-printable takes a little over three bytes for one, at worst. */
const MOST_EXPANSION = 3.25;

function metaCharset(html: Uint8Array): string | undefined {
  const charset = /<meta[^<>]*charset\s*=["'\s]*([\w.:-]+)/i.exec(decodeLossless(html.subarray(0, META_BYTES)))?.[1];
  // A tag that could be read as ASCII is in neither of these.
  return charset && /utf-?(?:7|16)/i.test(charset) ? undefined : charset;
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
  return { text: decodeCharset(bytes, charset).replace(/\r\n?/g, '\n'), isCut };
}
