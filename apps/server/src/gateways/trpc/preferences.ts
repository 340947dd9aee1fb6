import { folderSchema } from '@mailhouse/core/sync/operation';
import { FREE_ROLES } from '@mailhouse/core/sync/roles';
import { z } from 'zod';
import { relaySchema } from '../../jobs/outbox/relays.ts';
import { editing, editingAccount, router, signedIn } from './procedures.ts';

export const senderNameSchema = z
  .string()
  .max(200)
  .regex(/^\P{Cc}*$/u, "a name can't hold a line break");

const identitySchema = z.object({
  name: senderNameSchema,
  address: z.string().max(254).regex(z.regexes.html5Email, 'not an email address'),
  signature: z.string().max(10_000),
});

export const preferencesRouter = router({
  imageSenders: signedIn.query(({ ctx }) => ctx.services.imageSenders.of(ctx.account)),
  setImageSender: editingAccount
    .input(
      z.object({
        address: z
          .string()
          .min(1)
          .max(254)
          .regex(/^[^\p{Cc}\p{Cs}]+$/u),
        isTrusted: z.boolean(),
      }),
    )
    .mutation(({ ctx, input }) => ctx.services.imageSenders.set(ctx.account, input.address, input.isTrusted)),

  get: signedIn.query(async ({ ctx: { services, account, mount } }) => ({
    undoSeconds: account.undoSeconds,
    identities: await services.senders.of(mount),
    savedSearches: await services.savedSearches.of(account),
    emptiesTrash: await services.trashEmptier.isOn(mount),
    relay: await services.relays.own(account),
    serverHasRelay: services.settings.smtpUrl !== undefined,
    maxMessageBytes: services.settings.maxMessageBytes,
  })),

  setUndoSeconds: signedIn
    .input(z.object({ seconds: z.int().min(0).max(300) }))
    .mutation(({ ctx, input }) => ctx.services.accounts.setUndoSeconds(ctx.account, input.seconds)),

  /** The session's account has it, and `sync.watch` tells of a change. */
  setMhView: signedIn.input(z.object({ isOn: z.boolean() })).mutation(async ({ ctx: { services, account }, input }) => {
    await services.accounts.update(account, { isMhView: input.isOn });
    services.mailboxes.announce(account.mailboxId);
  }),

  /** The folder has to exist, and to have no other role. No mail is moved. */
  setFolderRole: editing
    .input(z.object({ role: z.enum(FREE_ROLES), folder: folderSchema }))
    .mutation(async ({ ctx: { services, mount }, input: { role, folder } }) => {
      const hasMoved = await services.folderRoles.choose(mount, role, folder);
      if (hasMoved && role === 'trash') await services.trashEmptier.restart(mount);
    }),

  /** Whether mail is removed for good 30 days after it came into the trash. */
  setEmptiesTrash: editing
    .input(z.object({ isOn: z.boolean() }))
    .mutation(async ({ ctx: { services, mount }, input }) => {
      const { folderRoles, trashEmptier } = services;
      // It is meant for the trash that the user sees now, and not for a folder that might take the role later.
      if (input.isOn) await folderRoles.choose(mount, 'trash', (await folderRoles.overview(mount)).layout.trash);
      await trashEmptier.set(mount, input.isOn);
    }),

  /** An empty list brings back those that the profile names. */
  setIdentities: editing
    .input(z.object({ identities: z.array(identitySchema).max(100) }))
    .mutation(({ ctx, input }) => ctx.services.senders.set(ctx, input.identities)),

  setRelay: signedIn
    .input(z.object({ relay: relaySchema.nullable() }))
    .mutation(({ ctx, input }) => ctx.services.relays.set(ctx.account, input.relay)),
});
