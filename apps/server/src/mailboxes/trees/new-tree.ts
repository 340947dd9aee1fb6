import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { newFolderFor } from '@mailhouse/core/sync/roles';
import { directoryName } from '@mailhouse/mailbox/index/stamp';
import { openConfinedTree } from '@mailhouse/mailbox/opening/owner';
import { addMessage } from '@mailhouse/store/add-message';
import { createFolder } from '@mailhouse/store/folders';
import { folderPath, type Tree } from '@mailhouse/store/tree';

/** Lays out `home` as `install-mh` would, so that `HOME=home scan` works on it. Gives the trash's directory. */
export async function makeTree(home: string, address: string, withSamples: boolean): Promise<string | null> {
  mkdirSync(join(home, 'Mail'), { recursive: true, mode: 0o700 });
  const profile = join(home, '.mh_profile');
  const entries = ['Path: Mail', `Local-Mailbox: ${address}`, 'Unseen-Sequence: unseen', 'Draft-Folder: drafts'];
  writeFileSync(profile, `${entries.join('\n')}\n`, { mode: 0o600, flag: 'wx', flush: true });

  const tree = openConfinedTree({ profile, home });
  for (const role of ['inbox', 'drafts', 'sent', 'trash'] as const) createFolder(tree, newFolderFor(role));
  if (withSamples) await addSamples(tree, address);
  return directoryName(folderPath(tree, newFolderFor('trash')));
}

async function addSamples(tree: Tree, address: string): Promise<void> {
  const { sampleMail } = await import('./sample-mail.ts');
  for (const { folder, message, sequences } of await sampleMail(address, Date.now())) {
    createFolder(tree, folder);
    await addMessage(tree, folder, message, { sequences });
  }
}
