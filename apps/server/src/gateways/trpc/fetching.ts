import { z } from 'zod';
import { sourceSchema } from '../../jobs/fetching/sources.ts';
import { router, signedIn } from './procedures.ts';

const withSource = signedIn.input(z.object({ id: z.string().max(64) }));

export const fetchingRouter = router({
  list: signedIn.query(({ ctx }) => ctx.services.sources.list(ctx.mount)),

  test: signedIn.input(sourceSchema).mutation(({ ctx, input }) => ctx.services.sources.test(ctx.mount, input)),

  set: signedIn.input(sourceSchema).mutation(async ({ ctx: { services, mount }, input }) => {
    const id = await services.sources.set(mount, input);
    services.fetcher.wake();
    return { id };
  }),

  fetchNow: withSource.mutation(async ({ ctx: { services, mount }, input }) => {
    await services.sources.restart(mount, input.id);
    services.fetcher.wake();
  }),

  remove: withSource.mutation(async ({ ctx: { services, mount }, input }) => {
    await services.sources.remove(mount, input.id);
    services.fetcher.wake();
  }),
});
