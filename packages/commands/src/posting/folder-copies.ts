import { basename } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { type Content, sourceContent } from '@mailhouse/core/posting/content';
import type { PostingPlan } from '@mailhouse/core/posting/plan';
import { addMessage } from '@mailhouse/store/add-message';
import { messagePath } from '@mailhouse/store/message-file';
import { runHook } from '../filing/hooks.ts';
import { ensureFolder, folderName } from '../framework/folder-names.ts';
import { runProc } from '../framework/procs.ts';
import type { Session } from '../framework/session.ts';
import { withTemporaryFiles } from '../mime/temporary-files.ts';
import type { PostArguments } from './switches.ts';

/** Files the Fcc copies. The message has gone, so a failure is only reported, lest the user send it again. */
export async function fileCopies(session: Session, { switches }: PostArguments, plan: PostingPlan): Promise<void> {
  if (plan.fcc.length === 0) return;
  const tell = (line: string) => switches.verbose && session.print(line);
  tell(' -- Filing Folder Copies --');
  for (const word of plan.fcc) {
    try {
      await fileCopy(session, switches.fileproc ?? 'refile', word, sourceContent(plan.copy));
      tell(`  Fcc ${word}: folder ok`);
    } catch (error) {
      if (!(error instanceof MailhouseError)) throw error;
      session.warn(`the message was posted, but no copy was filed in ${word}: ${error.message}`);
    }
  }
  tell(' -- Folder Copies Filed --');
}

async function fileCopy(session: Session, fileproc: string, word: string, content: Content): Promise<void> {
  const { host, tree } = session;
  if (basename(fileproc) !== 'refile') {
    const folder = /^[+@]/.test(word) ? word : `+${word}`;
    const { status } = await withTemporaryFiles(session, (write) =>
      runProc(host, fileproc, ['-link', '-file', write(content), folder]),
    );
    if (status !== 0) throw new MailhouseError('system', `${fileproc} exited with status ${status}`);
    return;
  }
  const folder = folderName(session, word);
  ensureFolder(session, folder);
  const number = await addMessage(tree, folder, content);
  await runHook(session, 'add-hook', [[messagePath(tree, folder, number)]]);
}
