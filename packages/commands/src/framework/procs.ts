import { wordsOf } from '@mailhouse/core/profile/profile';
import type { Host, ProgramOptions, ProgramResult } from './host.ts';
import type { Session } from './session.ts';

const SHELL_SYNTAX = /[$&*(){}[\]'";\\|?<>~`\n]/;

/** Runs the value of a `…proc` entry with `args` added: split at spaces, or by the shell if it uses shell syntax. */
export function runProc(
  host: Host,
  proc: string,
  args: readonly string[],
  options?: ProgramOptions,
): Promise<ProgramResult> {
  const start = SHELL_SYNTAX.test(proc) ? ['/bin/sh', '-c', `${proc} "$@"`, '/bin/sh'] : wordsOf(proc);
  return host.run([...start, ...args], options);
}

/** As `runProc`, but the bare `name` means our own command of that name, which need not be on PATH. */
export function runProcOrOwn(
  host: Host,
  { proc, name }: { proc: string; name: string },
  args: readonly string[],
  options?: ProgramOptions,
): Promise<ProgramResult> {
  const [program, ...words] = wordsOf(proc);
  if (program !== name || SHELL_SYNTAX.test(proc)) return runProc(host, proc, args, options);
  return host.run([...host.commandLine(name), ...words, ...args], options);
}

/** Runs the program that a profile entry such as `sendproc` names, which by default is our own command `name`. */
export function runOwnProc(
  session: Session,
  entry: string,
  name: string,
  args: readonly string[],
  options?: ProgramOptions,
): Promise<ProgramResult> {
  return runProcOrOwn(session.host, { proc: session.setting(entry) ?? name, name }, args, options);
}
