import { existsSync, fstatSync, realpathSync } from 'node:fs';
import { homedir, hostname, userInfo } from 'node:os';
import { dirname, resolve } from 'node:path';
import type { Host } from '@mailhouse/commands/framework/host';
import { MailhouseError } from '@mailhouse/core/errors';
import { readTextFile } from '@mailhouse/store/text-file';
import { openTree } from '@mailhouse/store/tree';
import { startThreads } from './batch-threads.ts';
import { flushOutput, readInput, readLine, writeError, writeOutput } from './standard-streams.ts';

const DESCRIPTORS = { input: 0, output: 1, error: 2 };

/** node:tty brings in all of node:net, so it is loaded only for a device. */
function isTerminal(stream: keyof typeof DESCRIPTORS): boolean {
  const fd = DESCRIPTORS[stream];
  return fstatSync(fd).isCharacterDevice() && process.getBuiltinModule('node:tty').isatty(fd);
}

function profileLocation() {
  const home = homedir();
  return { profilePath: process.env.MH ? resolve(process.env.MH) : resolve(home, '.mh_profile'), home };
}

function loginName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a number that has no account.
    return process.env.USER ?? process.env.LOGNAME ?? 'unknown';
  }
}

export const terminalHost: Host = {
  profileLocation,
  openTree() {
    const { profilePath, home } = profileLocation();
    if (existsSync(profilePath))
      return openTree(profilePath, { home, confined: false, context: process.env.MHCONTEXT });
    throw new MailhouseError(
      'missing',
      process.env.MH
        ? `unable to read the \`${profilePath}' profile specified by your MH environment variable`
        : `there is no profile at ${profilePath}.  Run install-mh to make one.`,
    );
  },
  commandDirectory: () => dirname(process.argv[1] ?? ''),
  commandLine: (name) => [process.execPath, realpathSync(process.argv[1] ?? ''), name],

  write: writeOutput,
  writeError,
  readLine,
  readInput,
  async openKeyboard() {
    const { pipedKeyboard, terminalKeyboard } = await import('./keyboard.ts');
    return isTerminal('input') ? terminalKeyboard(isTerminal('output')) : pipedKeyboard;
  },
  isTerminal,
  terminalSize() {
    const stream = isTerminal('error') ? process.stderr : isTerminal('output') ? process.stdout : undefined;
    return stream?.columns ? { columns: stream.columns, rows: stream.rows } : undefined;
  },

  environment: (name) => process.env[name],
  resolvePath: (path) => resolve(path),
  async run(argv, options) {
    flushOutput();
    const { runProgram } = await import('./run-program.ts');
    // The program may run in another directory, where a relative MH would name another file.
    const profile: Record<string, string> = process.env.MH ? { MH: profileLocation().profilePath } : {};
    return runProgram(argv, { ...options, environment: { ...profile, ...options?.environment } });
  },
  runUnattended: async (argv, options) => (await import('./run-unattended.ts')).runUnattended(argv, options),
  converse: async (argv) => (await import('./start-program.ts')).converse(argv),
  detach: async (argv, environment) => (await import('./start-program.ts')).detach(argv, environment),
  startThreads,

  now: () => Math.floor(Date.now() / 1000),
  zoneMinutes: (seconds) => 0 - new Date(seconds * 1000).getTimezoneOffset(),
  findUser: async (name) => (await import('./local-users.ts')).findUser(name),
  becomeUser: async (user) => (await import('./local-users.ts')).becomeUser(user),
  account() {
    const user = loginName();
    const entry = (readTextFile('/etc/passwd') ?? '').split('\n').find((line) => line.startsWith(`${user}:`));
    return { user, host: hostname(), fullName: entry?.split(':')[4]?.split(',')[0] ?? '' };
  },
};
