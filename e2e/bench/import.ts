// Imports a generated mbox of 1 GB twice, and exports it. It needs 3 GB of room.
import { randomBytes } from 'node:crypto';
import { appendFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BENCH_DIRECTORY } from './mail.ts';
import { duration, environmentOf, MAILHOUSE, megabytes, peakIn, report, run } from './measure.ts';

const KEEP_STATUS = `const fs = require('node:fs');
  process.on('exit', () => fs.writeFileSync(__dirname + '/status', fs.readFileSync('/proc/self/status')));`;

/** As Gmail Takeout writes it: messages of about 5 KB, and one of 100 MB. */
function writeMbox(path: string, bytes: number) {
  let size = 0;
  const write = (text: string) => {
    appendFileSync(path, text.replaceAll('\n', '\r\n'));
    size = statSync(path).size;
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

export function importing() {
  const home = mkdtempSync(join(BENCH_DIRECTORY, 'import-'));
  const at = (name: string) => join(home, name);
  const measure = (work: string, ...args: string[]) => {
    const { milliseconds } = run([process.execPath, '-r', at('status.cjs'), MAILHOUSE, ...args], environmentOf(home));
    const peak = peakIn(readFileSync(at('status'), 'utf8'));
    report(`${work}, peak memory`, peak, megabytes, { limit: 300e6, beside: `in ${duration(milliseconds)}` });
  };
  try {
    mkdirSync(at('Mail'));
    writeFileSync(at('.mh_profile'), 'Path: Mail\nUnseen-Sequence: unseen\n');
    writeFileSync(at('status.cjs'), KEEP_STATUS);
    writeMbox(at('big.mbox'), 1e9);
    measure('`import` of a 1 GB mbox', 'import', at('big.mbox'));
    measure('The same again, which adds nothing', 'import', at('big.mbox'));
    rmSync(at('big.mbox'));
    measure('`export` of it as an mbox', 'export', '+imported', at('out.mbox'));
    rmSync(at('out.mbox'));
    measure('`export` of it as a tar archive', 'export', at('out.tar'));
  } finally {
    rmSync(home, { recursive: true });
  }
}
