// Installs and builds whatever is out of date. It runs before any dependency is there, so it uses none.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(what, command, ...args) {
  const { status, error } = spawnSync(command, args, { stdio: 'inherit' });
  if (status === 0) return;
  console.error(`mailhouse: ${what} failed${error ? `: ${error.message}` : ''}`);
  process.exit(status ?? 1);
}

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

// npm writes its hidden lock file last, so an install that was cut short is done again.
const installedAt = changedAt('node_modules/.package-lock.json');
if (installedAt < changedAt('package-lock.json')) {
  console.log('Installing dependencies…');
  const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  // After an update, only what changed is fetched.
  run('the install', 'npm', ...(installedAt === 0 ? ['ci'] : ['install', '--no-save']), ...flags);
}
run('the build', process.execPath, 'bin/turbo.js', 'run', 'build', '--output-logs=errors-only');
