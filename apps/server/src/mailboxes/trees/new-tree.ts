import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openConfinedTree } from '@mailhouse/mailbox/opening/owner';
import { addMessage } from '@mailhouse/store/add-message';
import { createFolder } from '@mailhouse/store/folders';

/** Lays out `home` as `install-mh` would, so that `HOME=home scan` works on it. */
export async function makeTree(home: string, address: string, withSamples: boolean): Promise<void> {
  mkdirSync(join(home, 'Mail'), { recursive: true, mode: 0o700 });
  const profile = join(home, '.mh_profile');
  const entries = ['Path: Mail', `Local-Mailbox: ${address}`, 'Unseen-Sequence: unseen', 'Draft-Folder: drafts'];
  writeFileSync(profile, `${entries.join('\n')}\n`, { mode: 0o600, flag: 'wx', flush: true });

  const tree = openConfinedTree({ profile, home });
  for (const folder of ['inbox', 'drafts', 'outbox', 'trash']) createFolder(tree, folder);
  if (!withSamples) return;
  const { sampleMail } = await import('./sample-mail.ts');
  for (const { folder, message, sequences } of await sampleMail(address, Date.now())) {
    createFolder(tree, folder);
    await addMessage(tree, folder, message, { sequences });
  }
}
