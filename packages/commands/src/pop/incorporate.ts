import { MailhouseError } from '@mailhouse/core/errors';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { withTakenIds } from '@mailhouse/store/delivery/taken-ids';
import { type PopClient, type PopEntry, withPop } from '@mailhouse/transport/pop/client';
import type { Session } from '../framework/session.ts';
import type { Incorporation } from '../receiving/incorporation.ts';
import { type PopArguments, popAccount } from './account.ts';

/** Adding messages lists the folder, so they are added several at a time. */
const BATCH_MESSAGES = 20;
const BATCH_BYTES = 8 * 1024 * 1024;

/** With the size, in case a server uses an id again. */
const idOf = ({ id, size }: PopEntry) => (id === undefined ? [] : [`${id} ${size}`]);

/** inc from a POP server. It removes mail only at the end, so what was taken before a break is remembered. */
export async function incorporateFromPop(
  session: Session,
  host: string,
  args: PopArguments,
  { truncate, begin }: { truncate: boolean; begin(origin: string): Incorporation },
): Promise<void> {
  const { server, login } = await popAccount(session, host, args);
  const count = await withTakenIds(session.tree, `${login.user} ${host}`, async (taken, save) => {
    const fetch = async (client: PopClient) => {
      const entries = await client.list();
      const wanted = entries.filter((entry) => !idOf(entry).some((id) => taken.has(id)));
      const incorporation = wanted.length > 0 ? begin(` -host ${host} -user ${login.user}`) : undefined;
      for await (const batch of batches(client, wanted)) {
        await incorporation?.add(batch.map(({ message }) => ({ source: bytesSource(message) })));
        if (truncate) for (const id of batch.flatMap(({ entry }) => idOf(entry))) taken.add(id);
        save();
        await incorporation?.announce();
      }
      if (truncate) for (const { number } of entries) await client.remove(number);
      return wanted.length;
    };
    const fetched = await withPop(await server(), login, fetch);
    if (truncate) taken.clear();
    save();
    return fetched;
  });
  if (count === 0) throw new MailhouseError('missing', 'no mail to incorporate');
}

/** The messages that came whole before a failure are still given. */
async function* batches(client: PopClient, entries: readonly PopEntry[]) {
  const batch: { entry: PopEntry; message: Buffer }[] = [];
  for (const entry of entries) {
    try {
      batch.push({ entry, message: await client.retrieve(entry.number) });
    } catch (error) {
      if (batch.length > 0) yield batch;
      throw error;
    }
    const bytes = batch.reduce((sum, { message }) => sum + message.length, 0);
    if (batch.length >= BATCH_MESSAGES || bytes >= BATCH_BYTES) yield batch.splice(0);
  }
  if (batch.length > 0) yield batch;
}
