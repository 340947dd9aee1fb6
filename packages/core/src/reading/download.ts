import { MailhouseError } from '../errors.ts';
import type { ByteSource } from '../message/byte-source.ts';
import { findPartSteps } from '../mime/listing.ts';
import { partContent } from '../mime/part-content.ts';
import type { Steps } from '../steps.ts';

/** The only types that a browser is told of. It might run or embed any other. */
export const isRasterImage = (type: string) => /^image\/(?:png|jpeg|gif|webp|avif|bmp)$/.test(type);

/** A message or a part as a browser may be given it. */
export interface Download {
  type: string;
  filename: string;
  mayBeInline: boolean;
  chunks: Iterable<Uint8Array>;
}

const OPAQUE = 'application/octet-stream';

export function messageDownload(chunks: Iterable<Uint8Array>, number: number): Download {
  return { type: OPAQUE, filename: `${number}.eml`, mayBeInline: false, chunks };
}

export function* partDownloadSteps(source: ByteSource, number: number, id: string): Steps<Download> {
  const found = yield* findPartSteps(source, id);
  if (!found) throw new MailhouseError('missing', `The message has no part ${id}.`);
  const extension = { 'text/plain': '.txt', 'text/html': '.html', 'message/rfc822': '.eml' }[found.type] ?? '';
  // Direction overrides can disguise an extension. Bytes that are not UTF-8 are lone surrogates, which no header carries.
  const given = found.filename.replace(/[\p{Cc}\p{Bidi_Control}/\\]/gu, '_').slice(-200);
  const filename = given.replace(/\p{Cs}/gu, '\ufffd') || `${number}.${id}${extension}`;
  const mayBeInline = isRasterImage(found.type);
  return { type: mayBeInline ? found.type : OPAQUE, filename, mayBeInline, chunks: partContent(source, found) };
}
