import { Readable } from 'node:stream';
import { MailhouseError } from '@mailhouse/core/errors';
import { findPart } from '@mailhouse/core/mime/listing';
import { partContent } from '@mailhouse/core/mime/part-content';
import { referenceSchema } from '@mailhouse/core/sync/operation';
import { chunksOf } from '@mailhouse/store/durable-file';
import type { MessageFile } from '@mailhouse/store/message-file';
import { create as contentDisposition } from 'content-disposition';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { type ContextOf, type Exchange, signedInRoute } from '../http/signed-in-route.ts';
import { openMoving } from '../index/examine.ts';
import { openConfinedTree } from '../mailbox/owner.ts';

/** The only types that a browser is told of. It might run or embed any other. */
const RASTER_IMAGE = /^image\/(?:png|jpeg|gif|webp|avif|bmp)$/;

interface Download {
  type: string;
  filename: string;
  chunks: Iterable<Uint8Array>;
}

const addressSchema = referenceSchema
  .pick({ key: true, folder: true })
  .extend({ part: z.string().optional(), inline: z.string().optional() });

function whole(file: MessageFile, number: number): Download {
  return { type: 'message/rfc822', filename: `${number}.eml`, chunks: chunksOf(file) };
}

function part(file: MessageFile, number: number, id: string): Download {
  const found = findPart(file, id);
  if (!found) throw new MailhouseError('missing', `The message has no part ${id}.`);
  const extension = { 'text/plain': '.txt', 'text/html': '.html', 'message/rfc822': '.eml' }[found.type] ?? '';
  // Direction overrides can disguise an extension.
  const filename = found.filename.replace(/[\p{Cc}\p{Bidi_Control}/\\]/gu, '_').slice(-200);
  return { type: found.type, filename: filename || `${number}.${id}${extension}`, chunks: partContent(file, found) };
}

async function download({ services, account, request, reply }: Exchange) {
  const {
    part: id,
    inline,
    ...given
  } = addressSchema.parse({ ...(request.query as object), ...(request.params as object) });
  const mount = services.accounts.mountOf(account);
  const locate = () => services.mailboxes.of(mount).messages.locate(given);
  const { file, message } = await openMoving(openConfinedTree(mount), locate);
  try {
    const { type, filename, chunks } = id === undefined ? whole(file, message.number) : part(file, message.number, id);
    const isImage = RASTER_IMAGE.test(type);
    const disposition = isImage && inline !== undefined ? 'inline' : 'attachment';
    // Bytes that are not UTF-8 are lone surrogates here, and a header can't carry those.
    reply.header('content-disposition', contentDisposition(Buffer.from(filename).toString(), { type: disposition }));
    const stream = Readable.from(chunks, { objectMode: false }).once('close', () => file.close());
    return reply.type(isImage ? type : 'application/octet-stream').send(stream);
  } catch (error) {
    file.close();
    throw error;
  }
}

export function serveDownloads(app: FastifyInstance, contextOf: ContextOf): void {
  app.get('/api/messages/:key/source', signedInRoute(contextOf, download));
  app.get('/api/messages/:key/parts/:part', signedInRoute(contextOf, download));
}
