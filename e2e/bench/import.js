// Imports a generated mbox twice and exports it, and prints the time and the peak memory of each run.
// Usage: node e2e/bench/import.js [MEGABYTES]   It needs about three times that much room in $TMPDIR.
import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { appendFileSync, cpSync, mkdirSync, mkdtempSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const LIMIT_MB = 300;
const repository = join(import.meta.dirname, '../..');
const home = mkdtempSync(join(tmpdir(), 'mailhouse-bench-'));

/**
 * As Gmail Takeout writes it: messages of about 7 KB, and one of 100 MB. That is written in pieces, because on Linux
 * a child's peak memory starts from its parent's.
 */
function writeMbox(bytes) {
  let size = 0;
  const write = (text) => {
    appendFileSync(join(home, 'big.mbox'), text.replaceAll('\n', '\r\n'));
    size = statSync(join(home, 'big.mbox')).size;
  };
  const lines = () =>
    randomBytes(57 * 88)
      .toString('base64')
      .replace(/.{76}/g, '$&\n');
  for (let number = 1; size < bytes; number++) {
    const header = [
      `From ${number}@xxx Mon Jan 01 00:00:00 +0000 2024`,
      `X-Gmail-Labels: Inbox,${number % 10 === 0 ? 'Unread' : 'Opened'}`,
      `From: sender${number % 500}@example.org`,
      `Message-ID: <${number}@example.org>`,
      `Subject: Message ${number}`,
    ];
    write(`\n${header.join('\n')}\n\n>From the start\n${lines()}`);
    while (number === 1000 && size < 107e6) write(lines());
  }
}

function measure(...args) {
  const start = performance.now();
  const { stdout, stderr, status } = spawnSync(process.execPath, ['-r', './peak.cjs', 'bin/mailhouse', ...args], {
    cwd: home,
    env: { HOME: home },
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(stderr);
  const megabytes = Math.round((Number(stderr) * 1024) / 1e6);
  console.log(`${stdout.trim()}: ${((performance.now() - start) / 1000).toFixed(0)} s, ${megabytes} MB`);
  if (!(megabytes < LIMIT_MB)) process.exitCode = 1;
}

try {
  execFileSync(process.execPath, [join(repository, 'apps/cli/build.js'), join(home, 'apps/cli/dist')]);
  cpSync(join(repository, 'bin/mailhouse'), join(home, 'bin/mailhouse'));
  symlinkSync(join(repository, 'node_modules'), join(home, 'node_modules'));
  mkdirSync(join(home, 'Mail'));
  writeFileSync(join(home, 'package.json'), '{"type":"module"}');
  writeFileSync(join(home, '.mh_profile'), 'Path: Mail\nUnseen-Sequence: unseen\n');
  const peak = "process.on('exit', () => require('fs').writeSync(2, String(process.resourceUsage().maxRSS)))";
  writeFileSync(join(home, 'peak.cjs'), peak);
  writeMbox(Number(process.argv[2] ?? 1000) * 1e6);
  measure('import', 'big.mbox');
  measure('import', 'big.mbox');
  rmSync(join(home, 'big.mbox'));
  measure('export', '+imported', 'out.mbox');
  rmSync(join(home, 'out.mbox'));
  measure('export', 'out.tar');
} finally {
  rmSync(home, { recursive: true });
}
