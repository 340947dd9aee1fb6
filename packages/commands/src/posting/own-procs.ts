import type { Command } from '../framework/command.ts';
import { runOwnProc } from '../framework/procs.ts';
import { runCommand } from '../framework/run-command.ts';
import type { Session } from '../framework/session.ts';
import { profileAliasFiles } from './aliases.ts';

const STEPS = {
  postproc: { name: 'post', load: () => import('../post.ts') },
  buildmimeproc: { name: 'mhbuild', load: () => import('../mhbuild.ts') },
};

export function isOwnProc(session: Session, entry: keyof typeof STEPS): boolean {
  const { name } = STEPS[entry];
  return (session.setting(entry) ?? name) === name;
}

/** Runs the postproc or the buildmimeproc, and gives its exit status. Our own needs no process of its own. */
export async function runStep(session: Session, entry: keyof typeof STEPS, args: readonly string[]): Promise<number> {
  const { name, load } = STEPS[entry];
  if (!isOwnProc(session, entry)) return (await runOwnProc(session, entry, name, args)).status;
  const command: Command = (await load()).default;
  return runCommand(session.host, command, args[0] === '-whom' ? session.name : name, args);
}

/** The switches that tell a postproc of these profile entries, since nmh's reads no profile. */
export function profileWords(session: Session, entries: readonly string[]): string[] {
  const words = entries.flatMap((entry) => {
    const value = session.setting(entry);
    return value === undefined ? [] : [`-${entry}`, value];
  });
  return ['-library', session.tree.root, ...words];
}

export function aliasWords(session: Session): string[] {
  return profileAliasFiles(session).flatMap((file) => ['-alias', file]);
}
