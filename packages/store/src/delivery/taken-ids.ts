import { MailhouseError } from '@mailhouse/core/errors';
import { OWN_PREFIX } from '../durable-file.ts';
import { dataLockMethod, readDataFile, rewriteDataFile } from '../locking/data-file.ts';
import { withLock } from '../locking/lock.ts';
import type { Tree } from '../tree.ts';

const FIRST_LINE = 'mailhouse taken-ids 1';

/**
 * Runs `use` with the ids of the messages that were taken from a POP account and may still be there.
 * The lock is held throughout, so that two runs can't take the same mail.
 */
export function withTakenIds<T>(
  tree: Tree,
  account: string,
  use: (ids: Set<string>, save: () => void) => Promise<T>,
): Promise<T> {
  const path = `${tree.root}/${OWN_PREFIX}pop`;
  const prefix = `${JSON.stringify(account)}\t`;
  return withLock(
    path,
    dataLockMethod(tree),
    (lock) => {
      const [first, ...lines] = readDataFile(lock).trim().split('\n');
      if (first && first !== FIRST_LINE) {
        throw new MailhouseError('invalid', `${path} does not start with "${FIRST_LINE}"; move it away`);
      }
      const others = lines.filter((line) => !line.startsWith(prefix));
      const ids = new Set(lines.flatMap((line) => (line.startsWith(prefix) ? line.slice(prefix.length) : [])));
      lock.removeIfEmpty();
      return use(ids, () => {
        const kept = [...others, ...Array.from(ids, (id) => prefix + id)];
        rewriteDataFile(lock, kept.length === 0 ? '' : `${[FIRST_LINE, ...kept].join('\n')}\n`);
      });
    },
    0o600,
  );
}
