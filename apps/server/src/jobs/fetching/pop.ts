import { randomUUID } from 'node:crypto';
import { withPop } from '@mailhouse/transport/pop/client';
import type { Reading, Remote } from './remote.ts';

export function readPop(
  { user, password, security, ...server }: Remote,
  { signal, maxBytes, take }: Reading,
): Promise<void> {
  const tls = security === 'tls' ? 'implicit' : security;
  return withPop({ ...server, tls, signal }, { user, password }, async (pop) => {
    const messages = (await pop.list()).map(({ number, size, id }) => ({
      // With the size, in case a server uses an id again. Without ids, messages are known by their content.
      id: `${id ?? randomUUID()} ${size}`,
      size,
      read: async () => [await pop.retrieve(number, maxBytes)],
      remove: () => pop.remove(number),
    }));
    await take(messages, true);
  });
}
