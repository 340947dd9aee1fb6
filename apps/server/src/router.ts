import { sessionRouter, setupRouter } from './accounts/router.ts';
import { draftsRouter } from './drafts/router.ts';
import { router, signedIn } from './http/procedures.ts';
import { messagesRouter } from './messages/router.ts';
import { syncRouter } from './sync/router.ts';

export const appRouter = router({
  setup: setupRouter,
  session: sessionRouter,
  sync: syncRouter,
  messages: messagesRouter,
  drafts: draftsRouter,
  profile: router({ complete: signedIn.mutation(({ ctx }) => ctx.mailbox('completeProfile')) }),
});

export type AppRouter = typeof appRouter;
