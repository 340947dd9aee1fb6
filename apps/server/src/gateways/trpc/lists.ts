import { SORTS } from '@mailhouse/core/sorting/list-order';
import { folderSchema, referenceSchema } from '@mailhouse/core/sync/operation';
import { rangeSchema, soughtSchema } from '@mailhouse/mailbox/lists/page';
import { z } from 'zod';
import { router, signedIn } from './procedures.ts';

const sortedSchema = rangeSchema.extend({
  folder: folderSchema,
  sort: z.enum(SORTS),
  isAscending: z.boolean().default(false),
  isGrouped: z.boolean().default(false),
});

export const listsRouter = router({
  sorted: signedIn.input(sortedSchema).query(({ ctx, input }) => ctx.mailbox.sortedPage(input)),

  stretch: signedIn
    .input(sortedSchema.extend({ around: soughtSchema, heldFrom: z.int().positive().optional() }))
    .query(({ ctx, input }) => ctx.mailbox.sortedStretch(input)),
});

export const conversationsRouter = router({
  around: signedIn.input(referenceSchema).query(({ ctx, input }) => ctx.mailbox.conversation(input)),

  /** As seen from `folder`: the trash counts only from within. */
  places: signedIn
    .input(z.object({ threads: z.array(z.int()).max(500), folder: folderSchema }))
    .query(({ ctx, input }) => ctx.mailbox.conversationPlaces(input.threads, input.folder)),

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
