import { referenceSchema } from '@mailhouse/core/sync/operation';
import { z } from 'zod';
import { router, signedIn } from '../http/procedures.ts';

export const messagesRouter = router({
  view: signedIn.input(referenceSchema).query(({ ctx, input }) => ctx.mailbox.messages.view(input)),
  /** A mutation only so that the list travels in the body. */
  heads: signedIn
    .input(z.object({ messages: z.array(referenceSchema).max(50) }))
    .mutation(({ ctx, input }) => ctx.mailbox.messages.heads(input.messages)),
  join: signedIn.input(referenceSchema).mutation(({ ctx, input }) => ctx.mailbox.messages.join(input)),
});
