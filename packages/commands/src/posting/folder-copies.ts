import { rmSync } from 'node:fs';
import { basename } from 'node:path';
import { MailhouseError } from '@mailhouse/core/errors';
import { sourceContent } from '@mailhouse/core/posting/content';
import type { PostingPlan } from '@mailhouse/core/posting/plan';
import { writeTemporaryFile } from '@mailhouse/store/durable-file';
import { attempt } from '@mailhouse/store/system-error';
import { protection } from '@mailhouse/store/tree';
import { runProc } from '../framework/procs.ts';
import type { Session } from '../framework/session.ts';
import { parseArguments } from '../framework/switches.ts';
import refile from '../refile.ts';
import type { PostArguments } from './switches.ts';

/** Files the Fcc copies. The message has gone, so a failure is only reported, lest the user send it again. */
export async function fileCopies(session: Session, { switches }: PostArguments, plan: PostingPlan): Promise<void> {
  if (plan.fcc.length === 0) return;
  const { tree } = session;
  const tell = (line: string) => switches.verbose && session.print(line);
  tell(' -- Filing Folder Copies --');
  // One file in the mail directory, to which all the copies are links.
  let copy: string | undefined;
  for (const word of plan.fcc) {
    try {
      copy ??= attempt(`unable to write in ${tree.root}`, () =>
        writeTemporaryFile(tree.root, sourceContent(plan.copy), protection(tree, 'Msg-Protect')),
      );
      await fileCopy(session, switches.fileproc ?? 'refile', copy, /^[+@]/.test(word) ? word : `+${word}`);
      tell(`  Fcc ${word}: folder ok`);
    } catch (error) {
      if (!(error instanceof MailhouseError)) throw error;
      session.warn(`the message was posted, but no copy was filed in ${word}: ${error.message}`);
    }
  }
  if (copy) rmSync(copy, { force: true });
  tell(' -- Folder Copies Filed --');
}

async function fileCopy(session: Session, fileproc: string, path: string, folder: string): Promise<void> {
  const words = ['-link', '-file', path, folder];
  if (basename(fileproc) === 'refile') {
    await refile.run(session, parseArguments(refile.switches, words));
    return;
  }
  const { status } = await runProc(session.host, fileproc, words);
  if (status !== 0) throw new MailhouseError('system', `${fileproc} exited with status ${status}`);
}
