import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { create } from 'tar';
import { TEMPORARY_PREFIX } from '../durable-file.ts';
import { attempt, systemError } from '../system-error.ts';
import type { Tree } from '../tree.ts';

/**
 * The whole mail directory as a tar archive that unpacks into `Mail`. A symbolic link is stored as a link and never
 * followed, so nothing from outside the tree gets in. `onEntry` is told of each path as it is reached.
 */
export async function* treeArchive(
  tree: Tree,
  onEntry?: (path: string, isLink: boolean) => void,
): AsyncGenerator<Uint8Array> {
  const failure = 'unable to read the mail directory';
  const archive = create(
    {
      cwd: attempt(failure, () => realpathSync(tree.root)),
      prefix: 'Mail',
      strict: true,
      maxReadSize: 1024 * 1024,
      filter: (path) => !basename(path).startsWith(TEMPORARY_PREFIX),
      onWriteEntry: (entry) => onEntry?.(entry.path, entry.type === 'SymbolicLink'),
    },
    ['.'],
  );
  try {
    yield* archive;
  } catch (error) {
    throw systemError(failure, error);
  }
}
