import { SORTS } from '@mailhouse/core/sorting/list-order';
import { folderSchema, referenceSchema } from '@mailhouse/core/sync/operation';
import { rangeSchema } from '@mailhouse/mailbox/lists/page';
import { z } from 'zod';
import { router, signedIn } from './procedures.ts';

export const listsRouter = router({
  sorted: signedIn
    .input(
      rangeSchema.extend({
        folder: folderSchema,
        sort: z.enum(SORTS),
        isAscending: z.boolean().default(false),
        isGrouped: z.boolean().default(false),
      }),
    )
    .query(({ ctx, input }) => ctx.mailbox.sortedPage(input)),
});

export const conversationsRouter = router({
  around: signedIn.input(referenceSchema).query(({ ctx, input }) => ctx.mailbox.conversation(input)),

  inFolder: signedIn
    .input(
      z.object({
        folder: folderSchema,
        numbers: z.array(z.int().positive()).max(500),
        /** Ranges, as in a sequence file. */
        held: z.string().max(100_000).default(''),
      }),
    )
    .query(({ ctx, input }) => ctx.mailbox.conversationsIn(input)),
});
