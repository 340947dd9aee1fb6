import { folderSchema } from '@mailhouse/core/sync/operation';
import { conditionSchema, ruleSchema } from '@mailhouse/mailbox/rules/rule-schema';
import { z } from 'zod';
import { editing, router, signedIn } from './procedures.ts';

export const deliveryRouter = router({
  /** Worth asking whenever `sync.watch` gives no cursor. A device that asks needs no push for what it is told. */
  news: signedIn.query(({ ctx: { services, mount, token } }) => {
    services.pushes.forgo(mount, token);
    return services.news.of(mount);
  }),

  dismiss: signedIn
    .input(z.object({ ids: z.array(z.string().max(64)).max(100) }))
    .mutation(({ ctx, input }) => ctx.services.news.dismiss(ctx.mount, input.ids)),
});

const inFolder = signedIn.input(conditionSchema.extend({ folder: folderSchema }));

export const rulesRouter = router({
  get: signedIn.query(({ ctx }) => ctx.mailbox.rules()),

  set: editing
    .input(z.object({ version: z.string().max(64), lines: z.array(z.union([z.int().min(0), ruleSchema])).max(20_000) }))
    .mutation(({ ctx, input }) => ctx.mailbox.setRules(input.version, input.lines)),

  preview: inFolder.query(({ ctx, input }) => ctx.mailbox.previewRule(input, input.folder)),
  find: inFolder.query(({ ctx, input }) => ctx.mailbox.findByRule(input, input.folder)),
});
