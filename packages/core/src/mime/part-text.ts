import type { ByteSource } from '../message/byte-source.ts';
import { concatBytes, decodeLossless } from '../text/lossless.ts';
import { decodeCharset } from './charset.ts';
import { parameterValue } from './parameters.ts';
import type { Part } from './part.ts';
import { partContent } from './part-content.ts';

const META_BYTES = 1024;

function metaCharset(html: Uint8Array): string | undefined {
  const charset = /<meta[^<>]*charset\s*=["'\s]*([\w.:-]+)/i.exec(decodeLossless(html.subarray(0, META_BYTES)))?.[1];
  // A tag that could be read as ASCII is in neither of these.
  return charset && /utf-?(?:7|16)/i.test(charset) ? undefined : charset;
}

/** Half a UTF-8 character at the end would make all of the text look like another charset. */
function cutBetweenCharacters(bytes: Uint8Array, length: number): Uint8Array {
  let end = length;
  while (end > length - 3 && end > 0 && ((bytes[end] ?? 0) & 0xc0) === 0x80) end--;
  return bytes.subarray(0, end);
}

/** The text of a part, with LF line ends, from at most `maxBytes` of its content. */
export function partText(source: ByteSource, part: Part, maxBytes: number): { text: string; isCut: boolean } {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (const chunk of partContent(source, part, { chunkBytes: Math.min(2 * maxBytes + 256, 65_536) })) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > maxBytes) break;
  }
  const isCut = size > maxBytes;
  const joined = concatBytes(chunks);
  const bytes = isCut ? cutBetweenCharacters(joined, maxBytes) : joined;
  const charset =
    parameterValue(part.parameters, 'charset') ?? (part.type === 'text/html' ? metaCharset(bytes) : undefined);
  return { text: decodeCharset(bytes, charset).replace(/\r\n?/g, '\n'), isCut };
}
