// Usage: npm run bench [-- PART…]   Prints a Markdown table. docs/performance.md describes the parts.
import { mkdirSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { BENCH_DIRECTORY } from './mail.ts';

/** A part is a function that prints its rows with `report`. To add one, write its file and give it a line here. */
const PARTS = new Map<string, () => Promise<void>>([
  ['commands', async () => (await import('./commands.ts')).listAndPick()],
  ['start', async () => (await import('./commands.ts')).starting()],
  ['index', async () => (await import('./mailbox.ts')).indexing()],
  ['small', async () => (await import('./mailbox.ts')).mailbox(10_000)],
  ['large', async () => (await import('./mailbox.ts')).mailbox(100_000)],
  ['browser', async () => (await import('./browser.ts')).browser()],
  ['roundcube', async () => (await import('./roundcube.ts')).roundcube()],
  ['load', async () => (await import('./load.ts')).load()],
  ['heavy', async () => (await import('./heavy.ts')).heavy()],
  ['folders', async () => (await import('./stalls.ts')).manyFolders()],
  ['reshape', async () => (await import('./stalls.ts')).reshaping()],
  ['reopen', async () => (await import('./stalls.ts')).reopening()],
  ['neighbours', async () => (await import('./stalls.ts')).firstIndex()],
  ['change', async () => (await import('./cost.ts')).oneChange()],
  ['idle', async () => (await import('./cost.ts')).idling()],
  ['import', async () => (await import('./import.ts')).importing()],
  ['million', async () => (await import('./mailbox.ts')).mailbox(1_000_000, true)],
]);

/** These run only when they are named. */
const SLOW_PARTS = ['import', 'million'];

const names = [...PARTS.keys()];
const given = process.argv.slice(2);
const parts = (given.length > 0 ? given : names.filter((name) => !SLOW_PARTS.includes(name))).map((name) => {
  const part = PARTS.get(name);
  if (part) return part;
  console.error(`There is no part "${name}". The parts are: ${names.join(', ')}.`);
  return process.exit(1);
});
mkdirSync(BENCH_DIRECTORY, { recursive: true });
const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, ${memory}, Node ${process.version}\n`);
console.log('| Work | Mailhouse | Beside it | Target |\n| --- | --- | --- | --- |');
for (const part of parts) await part();
