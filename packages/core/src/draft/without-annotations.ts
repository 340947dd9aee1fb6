import type { ByteSource } from '../message/byte-source.ts';
import { readHeader } from '../message/header.ts';
import { withHead } from '../posting/content.ts';

/** Annotations, and the fields that `post` never sends but that a filed copy or a draft may have. */
const PRIVATE = /^(?:replied|forwarded|resent|(?:prev-)*(?:resent-)?[bdf]cc)$/i;

/** Whoever a message is passed on to need not learn whom else its owner has written to, openly or blind. */
export function withoutAnnotations(message: ByteSource): ByteSource {
  const header = readHeader(message);
  const kept = new Uint8Array(header.end);
  let length = 0;
  let isAnyLeftOut = false;
  for (let index = 0; index < header.count; index++) {
    if (PRIVATE.test(header.name(index))) isAnyLeftOut = true;
    else
      for (let at = header.start(index), end = header.valueEnd(index); at < end; )
        kept[length++] = header.bytes[at++] ?? 0;
  }
  return isAnyLeftOut ? withHead(kept.subarray(0, length), message, header.end) : message;
}
