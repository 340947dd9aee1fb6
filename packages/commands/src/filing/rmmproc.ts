import { MailhouseError } from '@mailhouse/core/errors';
import { changeFolder } from '@mailhouse/store/folder-access';
import { inodeOf } from '@mailhouse/store/journal/journal-file';
import { runProc } from '../framework/procs.ts';
import type { Selection } from '../framework/selection.ts';
import type { Session } from '../framework/session.ts';

export const rmmprocSwitch = {
  argument: 'program',
  negatable: true,
  help: "Remove the files with this program, in place of the profile's rmmproc.",
} as const;

/** The rmmprocs that this command runs inside, one a line. */
const RUNNING = 'MAILHOUSE_RMMPROC';
/** Keeps each command line far below any system's limit. */
const MESSAGES_A_RUN = 5000;

/** The program that is to remove files, if any. Refuses one that is already running, which would never end. */
export function chooseRmmproc(session: Session, given: string | false | undefined): string | undefined {
  const proc = given ?? session.setting('rmmproc');
  if (!proc) return undefined;
  if (session.tree.confined) throw new MailhouseError('refused', 'an rmmproc cannot be run here; use -normmproc');
  if (session.host.environment(RUNNING)?.split('\n').includes(proc)) {
    throw new MailhouseError('refused', `the rmmproc "${proc}" calls ${session.name}, so it must add -normmproc`);
  }
  return proc;
}

export async function runRmmproc(session: Session, proc: string, files: readonly string[], directory?: string) {
  const environment = { [RUNNING]: `${session.host.environment(RUNNING) ?? ''}\n${proc}` };
  for (let at = 0; at < files.length; at += MESSAGES_A_RUN) {
    const batch = files.slice(at, at + MESSAGES_A_RUN);
    const { status } = await runProc(session.host, proc, batch, { directory, environment });
    if (status !== 0) throw new MailhouseError('system', `the rmmproc "${proc}" failed with exit status ${status}`);
  }
}

/** The folder must not be locked, as the program may be an MH command. */
export async function removeWithRmmproc(session: Session, proc: string, { folder, numbers }: Selection): Promise<void> {
  const inode = (number: number) => inodeOf(`${folder.path}/${number}`);
  const before = new Map(numbers.map((number) => [number, inode(number)]));
  await runRmmproc(session, proc, numbers.map(String), folder.path);
  await changeFolder(session.tree, folder.name, (locked) => {
    // As in nmh, they leave their sequences even if the program left the files.
    locked.messages = locked.messages.filter((number) => !before.has(number) || before.get(number) !== inode(number));
  });
}
