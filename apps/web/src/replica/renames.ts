import { nameAfter } from '@mailhouse/core/sync/folder-name';
import type { MessageOperation } from '@mailhouse/core/sync/operation';
import type { Replica } from './replica.ts';

/** For an operation that is made now and applied later, such as an undo: gives it the names that its folders have then. */
export function followingRenames(replica: Replica): (operation: MessageOperation) => MessageOperation {
  const renames = () => replica.snapshot.get().mail?.layout.renames ?? [];
  const known = new Set(renames().map(({ id }) => id));
  return (operation) => {
    const since = renames().filter(({ id }) => !known.has(id));
    const now = (folder: string) => since.reduce(nameAfter, folder);
    const messages = operation.messages.map((message) => ({ ...message, folder: now(message.folder) }));
    return { ...operation, messages, ...('to' in operation && { to: now(operation.to) }) };
  };
}
