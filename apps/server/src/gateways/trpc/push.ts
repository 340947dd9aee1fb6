import { z } from 'zod';
import { subscriptionSchema } from '../../jobs/push/pushes.ts';
import { router, signedIn } from './procedures.ts';

export const pushRouter = router({
  get: signedIn.query(async ({ ctx: { services, token } }) => ({
    publicKey: services.pushes.publicKey,
    isOn: await services.pushes.isOn(token),
  })),

  set: signedIn
    .input(z.object({ subscription: subscriptionSchema.nullable() }))
    .mutation(({ ctx, input }) => ctx.services.pushes.set(ctx.account, ctx.token, input.subscription)),
});
