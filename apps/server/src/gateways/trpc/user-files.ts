import { openConfinedTree, ownerOf } from '@mailhouse/mailbox/opening/owner';
import { listContacts, setContact } from '@mailhouse/mailbox/user-files/address-book';
import { listForms, saveForm } from '@mailhouse/mailbox/user-files/forms';
import { editableEntries, setEntries } from '@mailhouse/mailbox/user-files/profile-entries';
import { z } from 'zod';
import { editing, router } from './procedures.ts';

const withTree = editing.use(({ ctx: { services, account }, next }) =>
  next({ ctx: { tree: openConfinedTree(services.accounts.mountOf(account)) } }),
);

const formText = z.string().nullable();
const contactSchema = z.object({ name: z.string().trim().max(1000), addresses: z.string().max(100_000) }).nullable();
const entrySchema = z.object({ name: z.string().max(100), value: z.string().trim().max(500), was: z.string() });

export const formsRouter = router({
  /** With what a format can ask about its surroundings. */
  list: withTree.query(({ ctx: { tree, services, account } }) => ({
    forms: listForms(tree),
    identity: ownerOf(tree.profile, services.accounts.mountOf(account)).identity,
    profile: tree.profile.components.filter(({ name }) => !/#|secret|password|credentials/i.test(name)),
  })),
  save: withTree
    .input(z.object({ name: z.string().max(100), text: formText, was: formText }))
    .mutation(({ ctx, input }) => saveForm(ctx.tree, input)),
});

export const aliasesRouter = router({
  list: withTree.query(({ ctx }) => listContacts(ctx.tree)),
  set: withTree
    .input(z.object({ contact: contactSchema, was: contactSchema }))
    .mutation(({ ctx, input }) => setContact(ctx.tree, input)),
});

export const profileRouter = router({
  complete: editing.mutation(({ ctx }) => ctx.mailbox.sync.completeProfile()),
  entries: withTree.query(({ ctx }) => editableEntries(ctx.tree, ctx.account.isAdmin)),
  set: withTree
    .input(z.object({ changes: z.array(entrySchema).max(50) }))
    .mutation(({ ctx, input }) => setEntries(ctx.tree, input.changes, ctx.account.isAdmin)),
});
