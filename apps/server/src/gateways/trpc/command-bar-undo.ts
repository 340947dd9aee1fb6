import { randomUUID } from 'node:crypto';
import { MOST_SEQUENCE_CHARACTERS } from '@mailhouse/core/sequences/sequence-name';
import { type MessageOperation, type Outcome, referenceSchema } from '@mailhouse/core/sync/operation';
import type { Filed } from '@mailhouse/mailbox/command-bar/job';
import type { Mailbox } from '@mailhouse/mailbox/mailbox';
import type { Mount } from '@mailhouse/mailbox/values';
import { z } from 'zod';
import type { Services } from '../../jobs/services.ts';

/** Few enough for the server to answer other requests in between. */
const BATCH = 250;

/** They are stored, and may come from an agent. */
const copiesSchema = z.array(referenceSchema).max(BATCH);

const batchesOf = <T>(all: readonly T[]) =>
  Array.from({ length: Math.ceil(all.length / BATCH) }, (_, at) => all.slice(at * BATCH, (at + 1) * BATCH));

/** What a line filed, with the operations that take it back. The browser queues them like any others. */
export async function withUndo(services: Services, mount: Mount, mailbox: Mailbox, { messages, ...filed }: Filed) {
  const places = messages.flatMap(({ copies, ...former }) =>
    copies.map((copy, at) => ({ ...former, copy, goesBack: at === 0 && !filed.isLink })),
  );
  const keyed = await mailbox.keysOf(places.map(({ copy }) => copy));
  const found = places.map((place, at) => ({ ...place, copy: keyed[at] ?? place.copy }));
  const undo: MessageOperation[] = [];

  // Recorded as a linking refile records its copies, so that `unlink` takes them away, but never a last one.
  for (const batch of batchesOf(found.filter(({ goesBack }) => !goesBack))) {
    const [link, copies] = [randomUUID(), copiesSchema.parse(batch.map(({ copy }) => copy))];
    await services.once.run(mount.id, link, async (): Promise<Outcome> => ({ id: link, copies }));
    undo.push({ id: randomUUID(), type: 'unlink', link, messages: copies });
  }
  for (const batch of batchesOf(found.filter(({ goesBack }) => goesBack))) {
    for (const name of new Set(batch.flatMap(({ sequences }) => sequences))) {
      if (name.length > MOST_SEQUENCE_CHARACTERS) continue;
      const members = batch.filter(({ sequences }) => sequences.includes(name)).map(({ copy }) => copy);
      undo.push({ id: randomUUID(), type: 'mark', messages: members, add: [name], remove: [] });
    }
    const [moved, numbers] = [batch.map(({ copy }) => copy), batch.map(({ number }) => number)];
    undo.push({ id: randomUUID(), type: 'refile', messages: moved, to: filed.from, numbers });
  }
  return { ...filed, count: messages.length, undo };
}
