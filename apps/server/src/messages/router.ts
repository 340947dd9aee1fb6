import { referenceSchema } from '@mailhouse/core/sync/operation';
import { router, signedIn } from '../http/procedures.ts';

export const messagesRouter = router({
  view: signedIn.input(referenceSchema).query(({ ctx, input }) => ctx.mailbox.messages.view(input)),
  join: signedIn.input(referenceSchema).mutation(({ ctx, input }) => ctx.mailbox.messages.join(input)),
});
