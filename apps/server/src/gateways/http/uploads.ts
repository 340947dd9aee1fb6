import { MailhouseError } from '@mailhouse/core/errors';
import { attachmentIdSchema } from '@mailhouse/mailbox/drafts/web-draft';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { type ContextOf, signedInRoute } from './signed-in-route.ts';

async function* atMost(bytes: number, chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > bytes)
      throw new MailhouseError('limit', `The file is over ${bytes} bytes (MAILHOUSE_MAX_MESSAGE_BYTES).`);
    yield chunk;
  }
}

/** `PUT /api/attachments/ID?name=NAME`. The client chooses the id, so a repeated upload adds nothing. */
export async function serveUploads(app: FastifyInstance, contextOf: ContextOf): Promise<void> {
  await app.register(async (scope) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', (_request, _body, done) => done(null));
    const upload = signedInRoute(contextOf, async ({ services, mailbox, request }) => {
      const { id } = z.object({ id: attachmentIdSchema }).parse(request.params);
      const { name } = z.object({ name: z.string().max(1000) }).parse(request.query);
      const { maxMessageBytes } = services.settings;
      // The socket has to outlive a refusal, or the client would never read it.
      const content = atMost(maxMessageBytes, request.raw.iterator({ destroyOnReturn: false }));
      const size = Math.min(Number(request.headers['content-length'] ?? 0), maxMessageBytes);
      return mailbox.storeAttachment({ id, name, size }, content);
    });
    scope.put('/api/attachments/:id', upload);
  });
}
