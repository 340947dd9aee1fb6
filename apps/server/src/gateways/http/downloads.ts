import { Readable } from 'node:stream';
import { isRasterImage } from '@mailhouse/core/reading/download';
import { referenceSchema } from '@mailhouse/core/sync/operation';
import { create as contentDisposition } from 'content-disposition';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { type ContextOf, type Exchange, signedInRoute } from './signed-in-route.ts';

const addressSchema = referenceSchema
  .pick({ key: true, folder: true, epoch: true, fileId: true })
  .extend({ part: z.string().optional(), inline: z.string().optional() });

async function download({ mailbox, request, reply }: Exchange) {
  const {
    part: id,
    inline,
    ...given
  } = addressSchema.parse({ ...(request.query as object), ...(request.params as object) });
  const { type, filename, content } = await mailbox.download(given, id);
  const stream = Readable.from(content, { objectMode: false });
  // The mailbox may be an agent's, which has no say in what a browser takes for a page of this server.
  const isImage = isRasterImage(type);
  const disposition = isImage && inline !== undefined ? 'inline' : 'attachment';
  reply.header('content-disposition', contentDisposition(filename, { type: disposition }));
  return reply.type(isImage ? type : 'application/octet-stream').send(stream);
}

export function serveDownloads(app: FastifyInstance, contextOf: ContextOf): void {
  app.get('/api/messages/:key/source', signedInRoute(contextOf, download));
  app.get('/api/messages/:key/parts/:part', signedInRoute(contextOf, download));
}
