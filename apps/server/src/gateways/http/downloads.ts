import { Readable } from 'node:stream';
import { messageDownload, partDownload } from '@mailhouse/core/reading/download';
import { referenceSchema } from '@mailhouse/core/sync/operation';
import { openMoving } from '@mailhouse/mailbox/index/examine';
import { openConfinedTree } from '@mailhouse/mailbox/opening/owner';
import { chunksOf } from '@mailhouse/store/durable-file';
import { create as contentDisposition } from 'content-disposition';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { type ContextOf, type Exchange, signedInRoute } from './signed-in-route.ts';

const addressSchema = referenceSchema
  .pick({ key: true, folder: true })
  .extend({ part: z.string().optional(), inline: z.string().optional() });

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
    const { type, filename, mayBeInline, chunks } =
      id === undefined ? messageDownload(chunksOf(file), message.number) : partDownload(file, message.number, id);
    const disposition = mayBeInline && inline !== undefined ? 'inline' : 'attachment';
    reply.header('content-disposition', contentDisposition(filename, { type: disposition }));
    const stream = Readable.from(chunks, { objectMode: false }).once('close', () => file.close());
    return reply.type(type).send(stream);
  } catch (error) {
    file.close();
    throw error;
  }
}

export function serveDownloads(app: FastifyInstance, contextOf: ContextOf): void {
  app.get('/api/messages/:key/source', signedInRoute(contextOf, download));
  app.get('/api/messages/:key/parts/:part', signedInRoute(contextOf, download));
}
