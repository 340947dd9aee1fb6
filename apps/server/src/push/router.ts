import { z } from 'zod';
import { router, signedIn } from '../http/procedures.ts';
import { subscriptionSchema } from './pushes.ts';

export const pushRouter = router({
  get: signedIn.query(async ({ ctx: { services, token } }) => ({
    publicKey: services.pushes.publicKey,
    isOn: await services.pushes.isOn(token),
  })),

  set: signedIn
    .input(z.object({ subscription: subscriptionSchema.nullable() }))
    .mutation(({ ctx, input }) => ctx.services.pushes.set(ctx.account, ctx.token, input.subscription)),
});
