import { appendFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { isKey, type Key } from '@mailhouse/core/message/key';
import { OWN_PREFIX } from '@mailhouse/store/durable-file';
import { replaceFile } from '@mailhouse/store/journal/rewrite';
import { attempt } from '@mailhouse/store/system-error';
import { readTextFile } from '@mailhouse/store/text-file';
import { confine, type Tree } from '@mailhouse/store/tree';

// The last keys that were deleted for good, one a line. They are kept in the tree, as a new index or another server's
// would otherwise give one to the next message with its digest. Where the file can't be used, mail goes on without it.

const MOST_BYTES = 128 * 1024;

const pathIn = (tree: Tree) => confine(tree, join(tree.root, `${OWN_PREFIX}removed`));

function ifPossible<T>(work: () => T): T | undefined {
  try {
    return attempt('unable to use the list of removed keys', work);
  } catch (error) {
    if (error instanceof MailhouseError) return undefined;
    throw error;
  }
}

export function readRemovedKeys(tree: Tree): Key[] {
  const text = ifPossible(() => readTextFile(pathIn(tree))) ?? '';
  const lines = text.slice(-MOST_BYTES).split('\n');
  // A full disk may have cut the last line short.
  return lines.slice(0, -1).filter(isKey);
}

export function recordRemovedKeys(tree: Tree, keys: readonly Key[]): void {
  if (keys.length === 0) return;
  const linesOf = (some: readonly Key[]) => Buffer.from(`${some.join('\n')}\n`);
  ifPossible(() => {
    const path = pathIn(tree);
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) return;
    appendFileSync(path, linesOf(keys), { mode: 0o600 });
    if (statSync(path).size <= MOST_BYTES) return;
    const all = readRemovedKeys(tree);
    replaceFile(path, [linesOf(all.slice(all.length / 2))]);
  });
}
