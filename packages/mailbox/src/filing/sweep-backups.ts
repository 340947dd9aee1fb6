import { opendirSync, rmSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { isBackupPath } from '@mailhouse/store/message-file';
import { giveWay } from '@mailhouse/store/slices';
import { errorCode } from '@mailhouse/store/system-error';
import { folderPath, type Tree } from '@mailhouse/store/tree';

/** Removes the `,N` files that the first release's moves and removals left. Only for a tree that the server made. */
export async function sweepBackups(tree: Tree, folders: readonly string[], stop: AbortSignal): Promise<void> {
  for (const folder of folders) {
    await giveWay();
    if (stop.aborted) return;
    await sweepFolder(tree, folder, stop).catch((error) => {
      // The folder has been renamed since, or can't be changed. The next opening tries again.
      if (!(error instanceof MailhouseError) && errorCode(error) === undefined) throw error;
    });
  }
}

async function sweepFolder(tree: Tree, folder: string, stop: AbortSignal): Promise<void> {
  const path = folderPath(tree, folder);
  const directory = opendirSync(path, { bufferSize: 256 });
  try {
    for (let entry = directory.readSync(); entry && !stop.aborted; entry = directory.readSync()) {
      if (isBackupPath(entry.name) && !entry.isDirectory()) rmSync(`${path}/${entry.name}`, { force: true });
      await giveWay();
    }
  } finally {
    directory.closeSync();
  }
}
