import { sessionRouter, setupRouter } from './accounts/router.ts';
import { adminRouter } from './admin/router.ts';
import { commandsRouter } from './command-line/router.ts';
import { accountRouter } from './credentials/router.ts';
import { deliveryRouter, rulesRouter } from './delivery/router.ts';
import { draftsRouter } from './drafts/router.ts';
import { fetchingRouter } from './fetching/router.ts';
import { router } from './http/procedures.ts';
import { linksRouter } from './links/router.ts';
import { conversationsRouter, listsRouter } from './lists/router.ts';
import { messagesRouter } from './messages/router.ts';
import { outboxRouter } from './outbox/router.ts';
import { preferencesRouter } from './preferences/router.ts';
import { pushRouter } from './push/router.ts';
import { searchRouter } from './search/router.ts';
import { syncRouter } from './sync/router.ts';
import { aliasesRouter, formsRouter, profileRouter } from './user-files/router.ts';

export const appRouter = router({
  setup: setupRouter,
  session: sessionRouter,
  links: linksRouter,
  account: accountRouter,
  admin: adminRouter,
  sync: syncRouter,
  messages: messagesRouter,
  conversations: conversationsRouter,
  lists: listsRouter,
  search: searchRouter,
  drafts: draftsRouter,
  commands: commandsRouter,
  forms: formsRouter,
  aliases: aliasesRouter,
  outbox: outboxRouter,
  delivery: deliveryRouter,
  rules: rulesRouter,
  fetching: fetchingRouter,
  push: pushRouter,
  preferences: preferencesRouter,
  profile: profileRouter,
});

export type AppRouter = typeof appRouter;
