import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import type { UnattendedOptions } from '@mailhouse/commands/framework/host';
import { MailhouseError } from '@mailhouse/core/errors';
import { temporaryPath, writeFully } from '@mailhouse/store/durable-file';
import { attempt, errorCode, tolerate } from '@mailhouse/store/system-error';

/** Our own commands start with `env node`, so they need a PATH that has it. */
const PATH = [...new Set(['/usr/local/bin', '/usr/bin', '/bin', dirname(process.execPath)])].join(':');

export async function runUnattended([program = '', ...args]: readonly string[], options: UnattendedOptions) {
  if (!program) throw new MailhouseError('invalid', 'the name of the program to run is empty');
  const input = attempt('unable to write a temporary file', () => namelessFile(options.input));
  const umask = process.umask(0o077);
  let timer: NodeJS.Timeout | undefined;
  try {
    const env = { PATH, ...options.environment };
    const child = spawn(program, args, {
      stdio: [input, 'ignore', 'ignore'],
      cwd: options.directory,
      env,
      detached: true,
    });
    const { pid } = child;
    let isOverdue = false;
    timer = setTimeout(() => {
      isOverdue = true;
      if (pid) tolerate(['ESRCH'], () => process.kill(-pid, 'SIGKILL'));
    }, options.seconds * 1000);
    await once(child, 'exit');
    return child.exitCode ?? (isOverdue ? `killed after ${options.seconds} seconds` : `killed by ${child.signalCode}`);
  } catch (error) {
    if (!errorCode(error)) throw error;
    throw new MailhouseError('system', `unable to exec ${program}: ${errorCode(error)}`);
  } finally {
    clearTimeout(timer);
    process.umask(umask);
    closeSync(input);
  }
}

/** Unlike a pipe, a file can be read twice, or later by a program that has gone into the background. */
function namelessFile(bytes: Uint8Array): number {
  const path = temporaryPath(tmpdir());
  const fd = openSync(path, 'wx+', 0o600);
  try {
    unlinkSync(path);
    writeFully(fd, bytes, 0);
    return fd;
  } catch (error) {
    closeSync(fd);
    throw error;
  }
}
