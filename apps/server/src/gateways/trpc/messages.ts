import { folderSchema, referenceSchema } from '@mailhouse/core/sync/operation';
import { z } from 'zod';
import { unsubscribe } from '../../jobs/unsubscribing/unsubscribe.ts';
import { router, signedIn } from './procedures.ts';

export const messagesRouter = router({
  view: signedIn.input(referenceSchema).query(({ ctx, input }) => ctx.mailbox.view(input)),
  /** A mutation only so that the list travels in the body. */
  heads: signedIn
    .input(z.object({ messages: z.array(referenceSchema).max(50) }))
    .mutation(({ ctx, input }) => ctx.mailbox.heads(input.messages)),
  keys: signedIn
    .input(z.object({ folder: folderSchema, ends: z.tuple([referenceSchema, referenceSchema]).optional() }))
    .query(({ ctx, input }) => ctx.mailbox.keysIn(input.folder, input.ends)),
  wakeTime: signedIn.input(referenceSchema).query(({ ctx, input }) => ctx.services.snoozes.timeOf(ctx.mount, input)),
  unsubscribe: signedIn
    .input(referenceSchema)
    .mutation(async ({ ctx, input }) => unsubscribe(await ctx.mailbox.waysToUnsubscribe(input))),
  join: signedIn.input(referenceSchema).mutation(({ ctx, input }) => ctx.mailbox.joinPieces(input)),
});
