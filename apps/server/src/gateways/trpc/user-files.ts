import { z } from 'zod';
import { editing, router, signedIn } from './procedures.ts';

const formText = z.string().nullable();
const contactSchema = z.object({ name: z.string().trim().max(1000), addresses: z.string().max(100_000) }).nullable();
const entrySchema = z.object({ name: z.string().max(100), value: z.string().trim().max(500), was: z.string() });

export const formsRouter = router({
  list: signedIn.query(({ ctx }) => ctx.mailbox.forms()),
  save: editing
    .input(z.object({ name: z.string().max(100), text: formText, was: formText }))
    .mutation(({ ctx, input }) => ctx.mailbox.saveForm(input)),
});

export const aliasesRouter = router({
  list: signedIn.query(({ ctx }) => ctx.mailbox.contacts()),
  set: editing
    .input(z.object({ contact: contactSchema, was: contactSchema }))
    .mutation(({ ctx, input }) => ctx.mailbox.setContact(input)),
});

export const profileRouter = router({
  complete: editing.mutation(({ ctx }) => ctx.mailbox.completeProfile()),
  entries: signedIn.query(({ ctx }) => ctx.mailbox.profileEntries(ctx.account.isAdmin)),
  set: editing
    .input(z.object({ changes: z.array(entrySchema).max(50) }))
    .mutation(({ ctx, input }) => ctx.mailbox.setProfileEntries(input.changes, ctx.account.isAdmin)),
});
