import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { folderExists } from '@mailhouse/store/folders';
import { type ImportProgress, importMail } from '@mailhouse/store/import/import-mail';
import { checkFolderName } from '../filing/filing.ts';
import type { MailboxParts } from '../opening/mailbox-parts.ts';

/** The places in the memory that an import shares with the request thread. */
export const GAUGE = { added: 0, share: 1, stop: 2 } as const;

const naturally = new Intl.Collator('en', { numeric: true }).compare;

/** The mailbox's side of an import. */
export class Importing {
  constructor(private readonly parts: MailboxParts) {}

  checkFolder(folder: string): void {
    if (!folderExists(this.parts.tree, folder)) checkFolderName(this.parts.tree, folder);
  }

  /** `directory` is one of the server's own, and holds what the user chose. */
  run(directory: string, folder: string, shared: SharedArrayBuffer): Promise<ImportProgress> {
    const gauge = new Float64Array(shared);
    const stopper = new AbortController();
    const onProgress = ({ added, bytesRead, totalBytes }: ImportProgress) => {
      gauge[GAUGE.added] = added;
      gauge[GAUGE.share] = bytesRead / (totalBytes || 1);
      if (gauge[GAUGE.stop]) stopper.abort(new MailhouseError('refused', 'The import was stopped.'));
    };
    const names = readdirSync(directory).sort(naturally);
    const inputs = names.map((name) => ({ name, path: join(directory, name) }));
    const options = { folder, onProgress, signal: stopper.signal };
    return importMail(this.parts.tree, inputs, options);
  }
}
