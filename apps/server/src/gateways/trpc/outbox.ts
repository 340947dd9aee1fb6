import { originSchema, storedDraftSchema } from '@mailhouse/mailbox/drafts/web-draft';
import { z } from 'zod';
import { router, signedIn } from './procedures.ts';

const idSchema = z.string().min(8).max(64);
const withEntry = signedIn.input(z.object({ id: idSchema }));
const LAST_TIME = Date.UTC(9999, 0);

export const outboxRouter = router({
  list: signedIn.query(({ ctx }) => ctx.services.outbox.list(ctx.mount)),

  add: signedIn
    .input(
      z.object({
        id: idSchema,
        draft: storedDraftSchema,
        origin: originSchema.optional(),
        at: z.int().positive().max(LAST_TIME).optional(),
      }),
    )
    .mutation(({ ctx, input }) => ctx.services.outbox.add(ctx, input)),

  cancel: withEntry.mutation(({ ctx, input }) => ctx.services.outbox.cancel(ctx.mount, input.id)),
  sendNow: withEntry.mutation(({ ctx, input }) => ctx.services.outbox.sendNow(ctx, input.id)),
  confirm: withEntry.mutation(({ ctx, input }) => ctx.services.outbox.confirm(ctx, input.id)),
  dismiss: withEntry.mutation(({ ctx, input }) => ctx.services.outbox.dismiss(ctx.mount, input.id)),
});
