import { on } from 'node:events';
import { BODIES_AT_ONCE } from '@mailhouse/core/sync/body';
import { type Changes, pullSchema } from '@mailhouse/core/sync/feed';
import { type Outcome, operationSchema, referenceSchema } from '@mailhouse/core/sync/operation';
import { z } from 'zod';
import { applyOperation } from '../../jobs/operations/apply-operation.ts';
import { logFault } from '../../platform/log/log.ts';
import { router, signedIn } from './procedures.ts';

export const syncRouter = router({
  pull: signedIn.input(pullSchema).query(async ({ ctx: { services, mount, mailbox }, input }): Promise<Changes> => {
    const changes = await mailbox.pull(input);
    if (!changes.layout) return changes;
    // On a full disk the mail can still be read, and the next pull tries again.
    await services.folderRoles.keep(mount, changes).catch(logFault);
    const renames = await services.renames.of(mount).catch(logFault);
    return renames?.length ? { ...changes, layout: { ...changes.layout, renames } } : changes;
  }),

  push: signedIn.input(z.object({ operations: z.array(operationSchema).max(100) })).mutation(async ({ ctx, input }) => {
    const outcomes: Outcome[] = [];
    const { services } = ctx;
    let { mount } = ctx;
    for (const operation of input.operations) {
      const apply = () => applyOperation({ services, mount, mailbox: services.mailboxes.of(mount) }, operation);
      outcomes.push(await services.once.run(mount.id, operation.id, apply));
      // A role may have gone with the folder.
      if (operation.type === 'rename-folder') mount = await services.mounts.get(mount.id);
    }
    return outcomes;
  }),

  bodies: signedIn
    .input(z.object({ messages: z.array(referenceSchema).max(BODIES_AT_ONCE) }))
    .query(({ ctx, input }) => ctx.mailbox.bodies(input.messages)),

  /**
   * Says when to pull: at the start, then at each change. Without a cursor, the outbox may have changed too, and the
   * account's view comes with it.
   */
  watch: signedIn.subscription(async function* ({ ctx: { services, account, mount }, signal }) {
    const changes = on(services.mailboxes.changes, mount.id, { signal });
    const eventOf = async (cursor?: string) => ({
      cursor,
      isMhView: cursor === undefined ? await services.accounts.isMhView(account) : undefined,
    });
    try {
      yield await eventOf();
      for await (const [cursor] of changes) yield await eventOf(cursor);
    } finally {
      await changes.return?.();
    }
  }),
});
