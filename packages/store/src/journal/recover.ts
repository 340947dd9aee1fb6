import { lstatSync, rmSync } from 'node:fs';
import { TEMPORARY_PREFIX } from '../durable-file.ts';
import type { Folder, LockedFolder } from '../folder.ts';
import { tolerate } from '../system-error.ts';
import type { Tree } from '../tree.ts';
import { takeBackHalfRefile } from './half-refile.ts';
import { JOURNAL_NAME, readJournal } from './journal-file.ts';
import { finishRenumbering } from './renumber.ts';
import { finishRewrite } from './rewrite.ts';

/** A younger temporary file may be a delivery that is still being written. */
const ABANDONED_MS = 24 * 60 * 60_000;

export function isInterrupted(folder: Folder): boolean {
  return folder.otherFiles.includes(JOURNAL_NAME);
}

/** Completes what a killed command left half done. Holding the lock shows that the command is no longer running. */
export async function recoverFolder(tree: Tree, folder: LockedFolder): Promise<void> {
  const journal = isInterrupted(folder) ? readJournal(tree, folder) : undefined;
  if (journal?.kind === 'renumber') await folder.renumbering(new Map(), () => finishRenumbering(tree, folder, journal));
  if (journal?.kind === 'refile') await takeBackHalfRefile(tree, folder, journal);
  if (journal?.kind === 'rewrite') finishRewrite(tree, folder, journal);
  for (const name of folder.otherFiles.filter((each) => each.startsWith(TEMPORARY_PREFIX))) {
    const path = `${folder.path}/${name}`;
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (stats?.isFile() && Date.now() - stats.ctimeMs > ABANDONED_MS) tolerate(['EPERM', 'ENOENT'], () => rmSync(path));
  }
}
