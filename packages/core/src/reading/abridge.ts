import type { ByteSource } from '../message/byte-source.ts';
import { isBodyText } from '../mime/attachments.ts';
import { walkParts } from '../mime/part.ts';
import { encodedSize } from '../mime/part-content.ts';
import { readPartTree } from '../mime/part-tree.ts';
import { concatBytes } from '../text/lossless.ts';

/** A logo or a signature stays. */
const SMALL_PART = 32_000;

/** The message with its big attachments emptied, and then cut at `mostBytes`: enough to search it and to quote it. */
export function abridge(source: ByteSource, mostBytes: number, message = readPartTree(source)): Uint8Array {
  const pieces: Uint8Array[] = [];
  let left = mostBytes;
  const keep = (start: number, end: number) => {
    const piece = source.read(start, Math.min(end, start + left));
    left -= piece.length;
    pieces.push(piece);
  };
  let at = 0;
  for (const part of walkParts(message)) {
    if (part.children.length > 0 || isBodyText(part) || encodedSize(part) <= SMALL_PART) continue;
    keep(at, part.header.bodyStart);
    at = part.end;
  }
  keep(at, source.size);
  return concatBytes(pieces);
}
