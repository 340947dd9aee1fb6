import { spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import type { ProgramOptions, ProgramResult } from '@mailhouse/commands/framework/host';
import { MailhouseError } from '@mailhouse/core/errors';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { errorCode } from '@mailhouse/store/system-error';

const REASONS: Record<string, string> = {
  ENOENT: 'No such file or directory',
  EACCES: 'Permission denied',
  E2BIG: 'Argument list too long',
};

export function runProgram(argv: readonly string[], options: ProgramOptions = {}): ProgramResult {
  const ignore = () => {};
  const signals = options.ownsInterrupts ? ['SIGINT', 'SIGQUIT'] : [];
  for (const signal of signals) process.on(signal, ignore);
  try {
    return runToEnd(argv, options);
  } finally {
    for (const signal of signals) process.off(signal, ignore);
  }
}

function runToEnd([program = '', ...args]: readonly string[], options: ProgramOptions): ProgramResult {
  const { input, capture, directory, environment } = options;
  if (!program) throw new MailhouseError('invalid', 'the name of the program to run is empty');
  const { status, signal, stdout, error } = spawnSync(program, args, {
    stdio: [input === undefined ? 'inherit' : 'pipe', capture ? 'pipe' : 'inherit', 'inherit'],
    input: typeof input === 'string' ? encodeLossless(input) : input,
    cwd: directory,
    env: { ...process.env, ...environment },
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  const code = errorCode(error);
  // A pager need not read all of its input.
  if (code && code !== 'EPIPE')
    throw new MailhouseError('system', `unable to exec ${program}: ${REASONS[code] ?? code}`);
  return { status: status ?? 128 + (signal ? constants.signals[signal] : 0), output: stdout ?? new Uint8Array() };
}
