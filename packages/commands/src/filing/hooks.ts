import { MailhouseError } from '@mailhouse/core/errors';
import { runProc } from '../framework/procs.ts';
import type { Session } from '../framework/session.ts';

type Hook = 'add-hook' | 'del-hook' | 'ref-hook';

/** The program that the profile names for an event. A confined tree runs no programs, so it has none. */
export function hookProgram(session: Session, hook: Hook): string | undefined {
  return session.tree.confined ? undefined : session.setting(hook);
}

/**
 * Runs a hook once for each list of paths. As in nmh, its first failure is reported and none stops the command.
 * No folder may be locked, as the program may be an MH command.
 */
export async function runHook(session: Session, hook: Hook, calls: Iterable<readonly string[]>): Promise<void> {
  const program = hookProgram(session, hook);
  if (!program) return;
  let hasFailed = false;
  for (const paths of calls) {
    const failure = await failureOf(session, program, paths);
    if (failure && !hasFailed) session.warn(session.setting('msg-hook') ?? `external hook "${program}": ${failure}`);
    hasFailed ||= failure !== undefined;
  }
}

/** Tells `ref-hook` of moves within a folder, which must come in an order in which they could be made. */
export function runRenumberHook(session: Session, directory: string, moves: Iterable<readonly number[]>) {
  const calls = Array.from(moves, (move) => move.map((number) => `${directory}/${number}`));
  return runHook(session, 'ref-hook', calls);
}

async function failureOf({ host }: Session, program: string, paths: readonly string[]): Promise<string | undefined> {
  try {
    const { status } = await runProc(host, program, paths);
    return status === 0 ? undefined : `exited ${status}`;
  } catch (error) {
    if (error instanceof MailhouseError) return error.message;
    throw error;
  }
}
