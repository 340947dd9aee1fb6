import { Readable } from 'node:stream';
import { MailhouseError } from '@mailhouse/core/errors';
import { findPart } from '@mailhouse/core/mime/listing';
import { partContent } from '@mailhouse/core/mime/part-content';
import { referenceSchema } from '@mailhouse/core/sync/operation';
import { chunksOf } from '@mailhouse/store/durable-file';
import type { MessageFile } from '@mailhouse/store/message-file';
import { getHTTPStatusCodeFromError } from '@trpc/server/http';
import { create as contentDisposition } from 'content-disposition';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { asTrpcError, type Context, signedOut } from '../http/procedures.ts';
import { openMoving } from '../index/examine.ts';
import { openConfinedTree } from '../mailbox/owner.ts';

/** The only types that a browser is told of. It might run or embed any other. */
const RASTER_IMAGE = /^image\/(?:png|jpeg|gif|webp|avif|bmp)$/;

interface Download {
  type: string;
  filename: string;
  chunks: Iterable<Uint8Array>;
}

type Request = FastifyRequest<{ Params: { key: string; part?: string }; Querystring: Record<string, unknown> }>;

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

export function serveDownloads(
  app: FastifyInstance,
  contextOf: (exchange: { req: FastifyRequest; res: FastifyReply }) => Context,
): void {
  const open = async (req: Request, res: FastifyReply) => {
    const { services, token } = contextOf({ req, res });
    const account = await services.sessions.accountOf(token);
    if (!account) throw signedOut();
    const reference = referenceSchema.parse({ key: req.params.key, folder: req.query.folder });
    const mount = services.accounts.mountOf(account);
    return openMoving(openConfinedTree(mount), () => services.mailboxes.of(mount)('locate', reference));
  };

  const handler = async (request: Request, reply: FastifyReply) => {
    let file: MessageFile | undefined;
    try {
      const opened = await open(request, reply);
      file = opened.file;
      const { number } = opened.message;
      const { part: id } = request.params;
      const { type, filename, chunks } = id === undefined ? whole(file, number) : part(file, number, id);
      const isImage = RASTER_IMAGE.test(type);
      const disposition = isImage && request.query.inline !== undefined ? 'inline' : 'attachment';
      // Bytes that are not UTF-8 are lone surrogates here, and a header can't carry those.
      reply.header('content-disposition', contentDisposition(Buffer.from(filename).toString(), { type: disposition }));
      const stream = Readable.from(chunks, { objectMode: false }).once('close', () => opened.file.close());
      return reply.type(isImage ? type : 'application/octet-stream').send(stream);
    } catch (cause) {
      file?.close();
      const error = asTrpcError(cause);
      return reply.code(getHTTPStatusCodeFromError(error)).send(error.message);
    }
  };

  app.get('/api/messages/:key/source', handler);
  app.get('/api/messages/:key/parts/:part', handler);
}
