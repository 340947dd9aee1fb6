import { referenceSchema } from '@mailhouse/core/sync/operation';
import { z } from 'zod';
import { router, signedIn } from '../http/procedures.ts';
import { send, UNCERTAIN } from './send.ts';

const draftSchema = z.object({
  fields: z
    .array(
      z.object({
        name: z.string().regex(/^[!-9;-~]{1,200}$/, 'not a field name'),
        value: z.string().regex(/^[^\r\n\0]*$/, "a header field can't hold a line break"),
      }),
    )
    .max(1000),
  body: z.string(),
});

const edited = z.object({ draft: draftSchema, replaces: referenceSchema.optional() });

export const draftsRouter = router({
  compose: signedIn.query(({ ctx }) => ctx.mailbox('startDraft')),
  reply: signedIn
    .input(z.object({ message: referenceSchema, group: z.boolean().default(false) }))
    .query(({ ctx, input }) => ctx.mailbox('startDraft', input)),
  open: signedIn.input(referenceSchema).query(({ ctx, input }) => ctx.mailbox('openDraft', input)),
  save: signedIn.input(edited).mutation(({ ctx, input }) => ctx.mailbox('saveDraft', input.draft, input.replaces)),
  send: signedIn
    .input(edited.extend({ id: z.string().min(8).max(64), answers: referenceSchema.optional() }))
    .mutation(({ ctx: { services, account, mailbox }, input }) =>
      services.once.run(account.id, `send:${input.id}`, () => send(services, mailbox, input), UNCERTAIN),
    ),
});
