// Installs and builds whatever is out of date. It runs before any dependency is there, so it uses none.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
process.chdir(root);

// npm's `prepare` is for making the package, by `npm pack` or from a git URL. An install in the checkout runs it too.
const { npm_command: command, INIT_CWD: startedIn = '' } = process.env;
const isOwnInstall = command !== 'pack' && command !== 'publish' && join(startedIn, '/').startsWith(root);
if (process.argv.includes('--for-package') && isOwnInstall) process.exit(0);

// An outer `npm install -g` or `npm pack --dry-run` hands its options down, and they must not reach this install.
const OUTER_OPTIONS = /^npm_config_(?:global|location|(?:global_|local_)?prefix|install_links|omit|dry_run|json)$/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTER_OPTIONS.test(name)));

function run(what, program, ...args) {
  // Standard output is left to `npm pack`, which prints the tarball's name there.
  const { status, error } = spawnSync(program, args, { env, stdio: ['inherit', 2, 2] });
  if (status === 0) return;
  console.error(`mailhouse: ${what} failed${error ? `: ${error.message}` : ''}`);
  process.exit(status ?? 1);
}

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

// npm writes its hidden lock file last, so an install that was cut short is done again.
const installedAt = changedAt('node_modules/.package-lock.json');
if (installedAt < changedAt('package-lock.json')) {
  console.error('Installing dependencies…');
  const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  // After an update, only what changed is fetched.
  run('the install', 'npm', ...(installedAt === 0 ? ['ci'] : ['install', '--no-save']), ...flags);
}
run('the build', process.execPath, 'bin/turbo.mjs', 'run', 'build', '--output-logs=errors-only');
