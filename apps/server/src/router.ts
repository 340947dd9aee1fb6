import { sessionRouter, setupRouter } from './accounts/router.ts';
import { deliveryRouter, rulesRouter } from './delivery/router.ts';
import { draftsRouter } from './drafts/router.ts';
import { fetchingRouter } from './fetching/router.ts';
import { router, signedIn } from './http/procedures.ts';
import { messagesRouter } from './messages/router.ts';
import { outboxRouter } from './outbox/router.ts';
import { preferencesRouter } from './preferences/router.ts';
import { pushRouter } from './push/router.ts';
import { syncRouter } from './sync/router.ts';

export const appRouter = router({
  setup: setupRouter,
  session: sessionRouter,
  sync: syncRouter,
  messages: messagesRouter,
  drafts: draftsRouter,
  outbox: outboxRouter,
  delivery: deliveryRouter,
  rules: rulesRouter,
  fetching: fetchingRouter,
  push: pushRouter,
  preferences: preferencesRouter,
  profile: router({ complete: signedIn.mutation(({ ctx }) => ctx.mailbox.sync.completeProfile()) }),
});

export type AppRouter = typeof appRouter;
