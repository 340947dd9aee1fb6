import { z } from 'zod';
import { router, signedIn } from '../http/procedures.ts';

export const deliveryRouter = router({
  /** Worth asking whenever `sync.watch` gives no cursor. */
  news: signedIn.query(({ ctx }) => ctx.services.news.of(ctx.account)),

  dismiss: signedIn
    .input(z.object({ ids: z.array(z.string().max(64)).max(100) }))
    .mutation(({ ctx, input }) => ctx.services.news.dismiss(ctx.account, input.ids)),
});
