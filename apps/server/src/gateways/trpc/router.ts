import { accountRouter } from './account.ts';
import { adminRouter } from './admin.ts';
import { commandsRouter } from './command-bar.ts';
import { deliveryRouter, rulesRouter } from './delivery.ts';
import { draftsRouter } from './drafts.ts';
import { fetchingRouter } from './fetching.ts';
import { linksRouter } from './links.ts';
import { conversationsRouter, listsRouter } from './lists.ts';
import { messagesRouter } from './messages.ts';
import { outboxRouter } from './outbox.ts';
import { preferencesRouter } from './preferences.ts';
import { router } from './procedures.ts';
import { pushRouter } from './push.ts';
import { searchRouter } from './search.ts';
import { sessionRouter, setupRouter } from './session.ts';
import { syncRouter } from './sync.ts';
import { aliasesRouter, formsRouter, profileRouter } from './user-files.ts';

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
