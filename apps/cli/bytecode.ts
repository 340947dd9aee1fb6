// V8 compiles a function at its first call, so the bytecode is saved after the everyday commands have run.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const COMMANDS = [
  'mhpath +inbox last',
  'mhparam path',
  'folder',
  'folders',
  'flist',
  'scan last:20',
  'pick -from kim -sequence picked',
  'mark -list',
  'mhlist 1',
  'show 1',
  'next',
  'refile 2 +inbox -link',
  'rmm last',
];
const MESSAGE =
  'From: Kim <kim@example.org>\nTo: lee@example.org\nDate: Tue, 14 Jul 2020 09:05:07 +0200\nSubject: =?utf-8?q?Caf=C3=A9?=\n\nHello\n';
// Each run starts from the bytecode of the one before, and adds to it.
const RUN = `
  const [, launcher, ...argv] = process.argv;
  const { launch, BYTECODE } = require(launcher);
  const script = launch('mailhouse', argv);
  process.on('exit', () => require('node:fs').writeFileSync(BYTECODE, script.createCachedData()));
`;

export function saveBytecode(directory: string): void {
  const home = mkdtempSync(join(tmpdir(), 'mailhouse-build-'));
  try {
    mkdirSync(join(home, 'Mail/inbox'), { recursive: true });
    writeFileSync(join(home, '.mh_profile'), 'Path: Mail\nUnseen-Sequence: unseen\n');
    writeFileSync(join(home, 'Mail/inbox/.mh_sequences'), 'unseen: 1-2\n');
    for (const name of ['1', '2']) writeFileSync(join(home, 'Mail/inbox', name), MESSAGE);
    for (const command of COMMANDS) {
      const argv = ['--input-type=commonjs', '-e', RUN, '--', join(directory, 'launcher.cjs'), ...command.split(' ')];
      execFileSync(process.execPath, argv, {
        env: { HOME: home, LANG: 'C.UTF-8' },
        stdio: ['ignore', 'ignore', 'inherit'],
      });
    }
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
