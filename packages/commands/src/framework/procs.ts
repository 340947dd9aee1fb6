import { wordsOf } from '@mailhouse/core/profile/profile';
import type { Host, ProgramOptions, ProgramResult } from './host.ts';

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
