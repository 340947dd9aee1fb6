import { MailhouseError } from '@mailhouse/core/errors';
import { folderSchema, referenceSchema } from '@mailhouse/core/sync/operation';
import type { Piece, Seen } from '@mailhouse/mailbox/command-bar/job';
import type { Mailbox } from '@mailhouse/mailbox/mailbox';
import { z } from 'zod';
import { storeDraft } from './command-bar-draft.ts';
import { withUndo } from './command-bar-undo.ts';
import { router, signedIn } from './procedures.ts';

const seenSchema = referenceSchema.pick({ key: true, folder: true }).extend({ number: z.int().positive() });

const lineSchema = z.object({
  line: z.string().regex(/^\P{Cc}{1,4096}$/u, 'must be one line of at most 4096 characters'),
  /** The device's own context. */
  folder: folderSchema,
  stack: z.array(folderSchema).max(100).default([]),
  cur: z
    .array(seenSchema.partial({ key: true }))
    .max(20)
    .default([]),
  shown: z.array(seenSchema).max(5000).default([]),
  inView: z
    .array(seenSchema.omit({ key: true }))
    .max(5000)
    .optional(),
  answers: z.record(z.string(), z.boolean()).default({}),
});

const complaint = (text: string): Piece => ({ text: `${text}\n`, isError: true });

async function whereabouts(mailbox: Mailbox, moved: Seen): Promise<Piece> {
  const now = await mailbox.findSeen(moved);
  return complaint(now ? `That message is now ${now.number} in +${now.folder}.` : 'That message has been removed.');
}

export const commandsRouter = router({
  list: signedIn.query(({ ctx }) => ctx.mailbox.commands()),

  run: signedIn.input(lineSchema).mutation(async ({ ctx: { services, mount, mailbox }, input }) => {
    const cur = await mailbox.pin(await mailbox.followCurrent(input.cur));
    const { draft, moved, filed, ...result } = await mailbox.runLine({
      ...input,
      cur,
      shown: await mailbox.pin(input.shown),
    });

    const [opened, ...listed] = await mailbox.keysOf(
      [result.opens, ...result.output].map((each) => each?.message ?? null),
    );
    const output = result.output.map((piece, at): Piece => ({ ...piece, message: listed[at] ?? undefined }));
    if (moved) output.push(await whereabouts(mailbox, moved));
    const answer = {
      ...result,
      output,
      cur: await mailbox.followCurrent(result.cur),
      opens: result.opens && opened ? { ...result.opens, message: opened } : undefined,
      filed: filed && (await withUndo(services, mount, mailbox, filed)),
      isRenumbered: moved !== undefined,
    };
    if (!draft) return answer;
    try {
      const message = await storeDraft(services, mount, mailbox, draft);
      return { ...answer, opens: { message, isDraft: true } };
    } catch (error) {
      if (!(error instanceof MailhouseError)) throw error;
      return { ...answer, status: 1, output: [...output, complaint(error.message)] };
    }
  }),
});
