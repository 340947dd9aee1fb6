import { runOwnProc, runProc } from '../framework/procs.ts';
import type { Session } from '../framework/session.ts';

/** Shows a file with the lproc. A word that is no switch names something else to show instead. */
export async function listFile(session: Session, path: string, words: readonly string[]): Promise<void> {
  const { host } = session;
  const lproc = session.setting('lproc') ?? (host.environment('PAGER') || 'more');
  const args = words.every((word) => word.startsWith('-')) ? [...words, path] : words;
  await runProc(host, lproc, args, { ownsInterrupts: true });
}

/** Files the draft with the fileproc, and tells whether that succeeded. */
export async function refileDraft(session: Session, path: string, words: readonly string[]): Promise<boolean> {
  const args = ['-nolink', '-nopreserve', '-file', path, ...words];
  return (await runOwnProc(session, 'fileproc', 'refile', args)).status === 0;
}
