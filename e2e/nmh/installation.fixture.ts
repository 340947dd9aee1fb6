import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, describe } from 'vitest';
import { requireProgram } from '../programs.ts';

const repository = join(import.meta.dirname, '../..');
const installMh = requireProgram('nmh');

/** `describe`, skipped where nmh is not installed. */
export const describeWithNmh = describe.runIf(installMh);

/** Holds all that the test file makes, and goes when it ends. Other users may enter it, for tests of permissions. */
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'mailhouse-')));
chmodSync(scratch, 0o755);
afterAll(() => {
  execFileSync('chmod', ['-R', 'u+rwX', scratch]);
  rmSync(scratch, { recursive: true, force: true });
});

export function scratchDirectory(): string {
  const directory = mkdtempSync(join(scratch, 't'));
  chmodSync(directory, 0o755);
  return directory;
}

const INSTALLED = ['bin/mailhouse', 'bin/package.json', 'apps/cli/dist', 'node_modules/koffi', 'node_modules/@koromix'];
let links: string | undefined;

/** Copies the built command line to where any user can run it, and gives the directory of its links. */
export function mailhouseDirectory(): string {
  if (links) return links;
  const root = scratchDirectory();
  for (const path of INSTALLED) {
    cpSync(join(repository, path), join(root, path), { recursive: true });
  }
  execFileSync(process.execPath, [join(root, 'bin/mailhouse'), 'link', join(root, 'bin')]);
  links = join(root, 'bin');
  return links;
}

const nmhDirectories = new Map<string, string>();

/** Where nmh keeps its commands (bindir), its other programs (libexecdir) or its forms (etcdir). */
export function nmhDirectory(name: 'bindir' | 'libexecdir' | 'etcdir'): string {
  const bindir = dirname(installMh ?? '');
  if (name === 'bindir') return bindir;
  const known = nmhDirectories.get(name);
  if (known) return known;
  const home = join(scratch, 'nmh');
  if (!existsSync(home)) mkdirSync(join(home, 'Mail'), { recursive: true });
  writeFileSync(join(home, '.mh_profile'), 'Path: Mail\n');
  const found = execFileSync(join(bindir, 'mhparam'), [name], { env: { HOME: home }, encoding: 'utf8' }).trim();
  nmhDirectories.set(name, found);
  return found;
}
