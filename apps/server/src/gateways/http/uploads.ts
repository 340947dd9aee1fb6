import { attachmentIdSchema } from '@mailhouse/mailbox/drafts/web-draft';
import { atMost } from '@mailhouse/mailbox/wire/streams';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { type ContextOf, signedInRoute } from './signed-in-route.ts';

/** `PUT /api/attachments/ID?name=NAME`. The client chooses the id, so a repeated upload adds nothing. */
export async function serveUploads(app: FastifyInstance, contextOf: ContextOf): Promise<void> {
  await app.register(async (scope) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', (_request, _body, done) => done(null));
    const upload = signedInRoute(contextOf, async ({ services, mailbox, request }) => {
      const { id } = z.object({ id: attachmentIdSchema }).parse(request.params);
      const { name } = z.object({ name: z.string().max(1000) }).parse(request.query);
      const { maxMessageBytes } = services.settings;
      const tooLarge = `The file is over ${maxMessageBytes} bytes (MAILHOUSE_MAX_MESSAGE_BYTES).`;
      // The socket has to outlive a refusal, or the client would never read it.
      const content = atMost(request.raw.iterator({ destroyOnReturn: false }), maxMessageBytes, tooLarge);
      const size = Math.min(Number(request.headers['content-length'] ?? 0), maxMessageBytes);
      return mailbox.storeAttachment({ id, name, size }, content);
    });
    scope.put('/api/attachments/:id', upload);
  });
}
