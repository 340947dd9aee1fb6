import { readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { runCommand } from '@mailhouse/commands/framework/run-command';
import { findCommand } from '@mailhouse/commands/registry';
import { MailhouseError } from '@mailhouse/core/errors';
import { setLimits } from '@mailhouse/core/limits';
import { decodeLossless } from '@mailhouse/core/text/lossless';
import { tolerate } from '@mailhouse/store/system-error';
import type { ImportFile } from './own-commands.ts';
import { flushOutput, writeError } from './standard-streams.ts';
import { terminalHost } from './terminal-host.ts';

/** Runs the command line and gives the exit status. `calledAs` is the path that started the program. */
export async function main(calledAs: string, argv: string[], importFile: ImportFile): Promise<number> {
  try {
    setLimits(process.env);
    const status = await dispatch(calledAs, losslessArguments(argv), importFile);
    flushOutput();
    return status;
  } catch (error) {
    if (!(error instanceof MailhouseError)) {
      flushOutput();
      throw error;
    }
    writeError(`${basename(calledAs)}: ${error.message}\n`);
    return 1;
  }
}

/** Node replaces the bytes of an argument that are not UTF-8, as in a Latin-1 locale. Linux still has them. */
function losslessArguments(argv: string[]): string[] {
  if (!argv.some((word) => word.includes('\ufffd'))) return argv;
  const bytes = tolerate(['ENOENT', 'EACCES'], () => readFileSync('/proc/self/cmdline'));
  return bytes
    ? decodeLossless(bytes)
        .split('\0')
        .slice(-argv.length - 1, -1)
    : argv;
}

async function dispatch(calledAs: string, argv: string[], importFile: ImportFile): Promise<number> {
  const linked = linkedCommand(calledAs);
  if (linked) return runCommand(terminalHost, await linked.load(), basename(calledAs), argv);
  const named = findCommand(argv[0] ?? '');
  if (named) return runCommand(terminalHost, await named.load(), named.name, argv.slice(1));
  const { runOwnCommand } = await import('./own-commands.ts');
  return runOwnCommand(calledAs, argv, importFile);
}

/** A user's link to our link `scan` is scan too, with a profile entry of its own. The last name in the chain counts. */
function linkedCommand(path: string): ReturnType<typeof findCommand> {
  const target = tolerate(['EINVAL', 'ENOENT'], () => readlinkSync(path));
  const further = target === undefined ? undefined : linkedCommand(resolve(realpathSync(dirname(path)), target));
  return further ?? findCommand(basename(path));
}
