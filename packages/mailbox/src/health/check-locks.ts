import { rmSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { temporaryPath } from '@mailhouse/store/durable-file';
import { sequenceFilePath } from '@mailhouse/store/folder';
import { isWritable } from '@mailhouse/store/folders';
import { dataLockMethod } from '@mailhouse/store/locking/data-file';
import { isLocked, withLock } from '@mailhouse/store/locking/lock';
import type { Tree } from '@mailhouse/store/tree';
import { type Findings, failure, reasonOf, some } from './finding.ts';

const LOOKS = 30;
const PAUSE_MS = 100;

export async function* checkLocks(tree: Tree, folders: readonly string[]): Findings {
  const probe = temporaryPath(tree.root);
  const advice = `Set "datalocking" in ${tree.profilePath} to fcntl, flock or dot, whichever the file system supports.`;
  try {
    const method = dataLockMethod(tree);
    if (isWritable(tree.root) && !(await withLock(probe, method, () => isLocked(probe, method)))) {
      return yield failure(`${method} locks keep nobody out in ${tree.root}`, advice);
    }
  } catch (error) {
    return yield failure(reasonOf(error), advice);
  } finally {
    rmSync(probe, { force: true });
  }

  // A lock that is in ordinary use is free at one of the looks.
  let held = folders.map((folder) => sequenceFilePath(tree, folder));
  for (let look = 0; look < LOOKS && held.length > 0; look++) {
    if (look > 0) await setTimeout(PAUSE_MS);
    const answers = await Promise.all(held.map((path) => isLocked(path, dataLockMethod(tree))));
    held = held.filter((_, at) => answers[at]);
  }
  if (held.length === 0) return;
  yield failure(
    `${some(held)} stayed locked for ${(LOOKS * PAUSE_MS) / 1000} seconds`,
    dataLockMethod(tree) === 'dot'
      ? 'If no command is at work there, remove the .lock file beside it.'
      : 'Unless a backup or a long command is running, find the holder with fuser(1) and end it.',
  );
}
