// Usage: npm run bench [-- PART…]   Prints a Markdown table. docs/performance.md describes the parts.
import { mkdirSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { browser } from './browser.js';
import { listAndPick, starting } from './commands.js';
import { importing } from './import.js';
import { load } from './load.js';
import { BENCH_DIRECTORY } from './mail.js';
import { indexing, mailbox } from './mailbox.js';

const PARTS = {
  commands: listAndPick,
  start: starting,
  index: indexing,
  small: () => mailbox(10_000),
  large: () => mailbox(100_000),
  browser,
  load,
  import: importing,
  million: () => mailbox(1_000_000, true),
};

const SLOW_PARTS = ['import', 'million'];

const given = process.argv.slice(2);
const unknown = given.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are: ${Object.keys(PARTS).join(', ')}.`);
  process.exit(1);
}
mkdirSync(BENCH_DIRECTORY, { recursive: true });
const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${availableParallelism()} cores of ${cpus()[0].model}, ${memory}, Node ${process.version}\n`);
console.log('| Work | Mailhouse | Beside it | Target |\n| --- | --- | --- | --- |');
for (const name of given.length > 0 ? given : Object.keys(PARTS).filter((part) => !SLOW_PARTS.includes(part))) {
  await PARTS[name]();
}
