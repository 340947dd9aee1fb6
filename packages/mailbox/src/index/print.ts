import { createHash } from 'node:crypto';
import type { ByteSource } from '@mailhouse/core/message/byte-source';
import type { Header } from '@mailhouse/core/message/header';
import type { MessageFile } from '@mailhouse/store/message-file';
import { fileTag, mayBeCopy, readStamp, stampOf, tagOf } from './stamp.ts';

// A print is `HEADER.BODY`, a hash of each. Two files with one print are the same in all their bytes. A large body is
// not read: its half names the file as it was last written, so two copies of a large message have two prints.

/** Hashing this much takes about a millisecond. */
const HASHED_BYTES = 1024 * 1024;
const UNHASHED = '~';
/** What a delivery adds to a header, and `anno` is not taken to. */
const DELIVERY_FIELD = /^(?:received|return-path|delivered-to|delivery-date|x-original-to|list-[\w-]*):/im;
/** A header is hashed again for each twin that it may have been made from. */
const ANNOTATED_BYTES = 256 * 1024;
const BYTE_ORDER_MARK = Buffer.from('\ufeff');

function hashOf(...pieces: Uint8Array[]): string {
  const hash = createHash('sha256');
  for (const piece of pieces) hash.update(piece);
  return hash.digest().toString('base64url', 0, 15);
}

function unhashed(stamp: string): string {
  const { size, modified } = readStamp(stamp);
  return `${UNHASHED}${fileTag(stamp)}${tagOf(`${size} ${modified}`)}`;
}

export const hashHeader = (source: ByteSource, { bodyStart }: Header) => hashOf(source.read(0, bodyStart));

export function printOf(file: MessageFile, header: Header): string {
  const { bodyStart } = header;
  const isLarge = file.size - bodyStart > HASHED_BYTES;
  const body = isLarge ? unhashed(stampOf(file.stats)) : hashOf(file.read(bodyStart, file.size));
  return `${hashHeader(file, header)}.${body}`;
}

export const unreadablePrint = (stamp: string) => `${UNHASHED}.${unhashed(stamp)}`;

export const headerHash = (print: string) => print.slice(0, print.indexOf('.'));

/** Undefined for a body that was not read. */
export function bodyHash(print: string): string | undefined {
  const [, body] = print.split('.');
  return body?.startsWith(UNHASHED) ? undefined : body;
}

/** Whether two bodies are known to differ. */
export function bodiesDiffer(print: string, other: string): boolean {
  const [one, two] = [bodyHash(print), bodyHash(other)];
  return one !== undefined && two !== undefined && one !== two;
}

/** Whether a header is that of `print` with `added` bytes of annotations, at its top or its end. */
export function isAnnotated(bytes: Uint8Array, header: Header, print: string, added: number): boolean {
  if (bytes.length > ANNOTATED_BYTES) return false;
  return [BYTE_ORDER_MARK.equals(bytes.subarray(0, 3)) ? 3 : 0, header.end - added].some((from) => {
    if (from < 0 || hashOf(bytes.subarray(0, from), bytes.subarray(from + added)) !== headerHash(print)) return false;
    const fields = Buffer.from(bytes.subarray(from, from + added)).toString('latin1');
    return /^[\w-]+:/.test(fields) && fields.endsWith('\n') && !DELIVERY_FIELD.test(fields);
  });
}

/**
 * Lets any index tell a message from its twins, whatever keys it has dealt. The first half holds while the file is
 * moved and annotated, and the second when it is restored from a backup.
 */
export function fileIdOf({ stamp, print }: { stamp: string; print: string }): string {
  const { size, modified } = readStamp(stamp);
  const body = bodyHash(print);
  const bytes = `${headerHash(print)} ${body} ${size} ${Math.floor(modified / 1000)}`;
  return `${tagOf(`${fileTag(stamp)} ${body}`)}.${tagOf(bytes)}`;
}

export function hasFileId(file: { stamp: string; print: string }, fileId: string): boolean {
  const [own, wanted] = [fileIdOf(file).split('.'), fileId.split('.')];
  return own[0] === wanted[0] || (own[1] === wanted[1] && mayBeCopy(file.stamp));
}
