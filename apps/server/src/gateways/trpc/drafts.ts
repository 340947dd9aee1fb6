import type { DraftField } from '@mailhouse/core/draft/draft';
import { MailhouseError } from '@mailhouse/core/errors';
import { referenceSchema } from '@mailhouse/core/sync/operation';
import {
  attachmentIdSchema,
  originSchema,
  startSchema,
  storedDraftSchema,
  webDraftSchema,
} from '@mailhouse/mailbox/drafts/web-draft';
import { z } from 'zod';
import { router, signedIn } from './procedures.ts';

const withSeals = signedIn.use(({ ctx: { services, mount }, next }) => {
  const sealOf = ({ name, value }: DraftField) => services.secret.sign(JSON.stringify([mount.id, name, value]));
  return next({ ctx: { sealOf } });
});

export const draftsRouter = router({
  /** A mutation, because forwarding copies the attachments. */
  start: signedIn
    .input(startSchema)
    .mutation(async ({ ctx, input }) => ctx.mailbox.startDraft(input, await ctx.services.senders.of(ctx.mount))),

  /** For starting a draft with no server. */
  kit: signedIn.query(async ({ ctx }) => ctx.mailbox.draftKit(await ctx.services.senders.of(ctx.mount))),

  open: withSeals.input(referenceSchema).query(async ({ ctx, input }) => {
    const opened = await ctx.mailbox.openDraft(input);
    for (const field of opened.draft.terminalFields) field.seal = ctx.sealOf(field);
    return { ...opened, origin: await ctx.services.draftOrigins.of(ctx.mount, opened.stored) };
  }),

  save: withSeals
    .input(
      z.object({
        /** A request that is repeated with its id stores nothing more. */
        id: z.string().min(8).max(64),
        draft: webDraftSchema,
        origin: originSchema.optional(),
        replaces: storedDraftSchema.optional(),
      }),
    )
    .mutation(({ ctx, input: { id, draft, origin, replaces } }) => {
      const forged = draft.terminalFields.find((field) => field.seal !== ctx.sealOf(field));
      if (forged) throw new MailhouseError('refused', `The field ${forged.name} was not written in the terminal.`);
      const { once, draftOrigins } = ctx.services;
      return once.run(ctx.mount.id, id, async () => {
        const saved = await ctx.mailbox.saveDraft(draft, replaces);
        await draftOrigins.set(ctx.mount, saved.stored, origin);
        const isReplaced = replaces && !saved.isConflict && replaces.version !== saved.stored.version;
        if (isReplaced) await draftOrigins.set(ctx.mount, replaces, undefined);
        return saved;
      });
    }),

  /** For what `start` stored, when its draft is given up unsaved. */
  dropAttachments: signedIn
    .input(z.object({ ids: z.array(attachmentIdSchema).max(1000) }))
    .mutation(({ ctx, input }) => ctx.mailbox.dropAttachments(input.ids)),

  suggest: signedIn
    .input(z.object({ typed: z.string().min(1).max(200) }))
    .query(({ ctx, input }) => ctx.mailbox.suggestAddresses(input.typed)),
});
