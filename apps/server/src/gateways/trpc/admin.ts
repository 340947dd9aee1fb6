import { z } from 'zod';
import { addressSchema, normalAddress } from '../../identity/addresses/addresses.ts';
import { Administration, changeSchema, invitationSchema } from '../../jobs/administration/administration.ts';
import { overview } from '../../jobs/administration/overview.ts';
import { admin, router } from './procedures.ts';
import { actorOf } from './sign-in.ts';

const acting = admin.use(({ ctx, next }) =>
  next({ ctx: { administration: new Administration(ctx.services, actorOf(ctx, ctx.account)) } }),
);
const whose = z.object({ address: addressSchema });

export const adminRouter = router({
  overview: admin.query(({ ctx }) => overview(ctx.services)),

  audit: admin
    .input(
      z.object({
        address: addressSchema.transform(normalAddress).optional(),
        before: z.string().max(64).optional(),
        count: z.int().min(1).max(1000).default(50),
      }),
    )
    .query(({ ctx, input }) => ctx.services.audit.list(input)),

  invite: acting
    .input(z.object({ invitations: z.array(invitationSchema).min(1).max(200) }))
    .mutation(({ ctx, input }) => ctx.administration.invite(input.invitations)),
  uninvite: acting.input(whose).mutation(({ ctx, input }) => ctx.administration.uninvite(input.address)),

  change: acting
    .input(changeSchema.extend(whose.shape))
    .mutation(({ ctx, input: { address, ...change } }) => ctx.administration.change(address, change)),

  reset: acting
    .input(whose.extend({ everything: z.boolean().default(false) }))
    .mutation(({ ctx, input }) => ctx.administration.reset(input.address, input.everything)),

  remove: acting
    .input(whose.extend({ deleteMail: z.boolean().default(false) }))
    .mutation(({ ctx, input }) => ctx.administration.remove(input.address, input.deleteMail)),
});
