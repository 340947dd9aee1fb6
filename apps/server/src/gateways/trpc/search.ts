import { limits } from '@mailhouse/core/limits';
import { isTimeZone } from '@mailhouse/core/search/day';
import { rangeSchema, soughtSchema } from '@mailhouse/mailbox/lists/page';
import { z } from 'zod';
import { editingAccount, router, signedIn } from './procedures.ts';

const query = z
  .string()
  .max(limits.searchCharacters, `a search may have at most ${limits.searchCharacters} characters`);
const name = z
  .string()
  .trim()
  .min(1, 'a saved search needs a name')
  .max(100)
  .regex(/^\P{Cc}*$/u, "a name can't hold a line break");
const timeZone = z.string().max(100).refine(isTimeZone, 'not a time zone').default('UTC');

export const searchRouter = router({
  find: signedIn
    .input(rangeSchema.extend({ query, timeZone, locate: soughtSchema }))
    .query(({ ctx, input }) => ctx.mailbox.search(input)),

  /** `preferences.get` lists them. */
  save: editingAccount
    .input(z.object({ name, query: query.regex(/^\P{Cc}+$/u, 'a search is one line of text') }))
    .mutation(({ ctx, input }) => ctx.services.savedSearches.add(ctx.account, input)),

  forget: signedIn
    .input(z.object({ name }))
    .mutation(({ ctx, input }) => ctx.services.savedSearches.remove(ctx.account, input.name)),
});
