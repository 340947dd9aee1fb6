// Timing, and the lines that a benchmark prints.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const MAILHOUSE = join(import.meta.dirname, '../../bin/mailhouse');

/** Nothing else is passed on: NODE_EXTRA_CA_CERTS alone triples the start of Node. */
export const environmentOf = (home) => ({ PATH: process.env.PATH, HOME: home, LANG: 'C.UTF-8' });

export function findProgram(name, debianPackage) {
  const directories = ['/usr/bin/mh', '/usr/local/nmh/bin', ...process.env.PATH.split(delimiter)];
  const found = directories.map((directory) => join(directory, name)).find(existsSync);
  if (!found) throw new Error(`${name} was not found; on Debian, run "apt-get install ${debianPackage}"`);
  return found;
}

export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
export const median = (values) => percentile(values, 0.5);
export const p95 = (values) => percentile(values, 0.95);

/** In milliseconds. */
export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function timesOf(count, work) {
  const times = [];
  for (let round = 0; round < count; round++) times.push(await timed(() => work(round)));
  return times;
}

export function run([program, ...args], env, input) {
  const start = performance.now();
  const { stdout, stderr, status, error } = spawnSync(program, args, { env, input, maxBuffer: 2 ** 30 });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')}: ${error ?? stderr}`);
  return { milliseconds: performance.now() - start, output: stdout };
}

/** Runs the command lines in turn, so that a drift of the machine hits all alike. A first round warms the cache. */
export function race(commandLines, env, rounds) {
  const outputs = commandLines.map((line) => run(line, env).output);
  const times = Array.from({ length: rounds }, () => commandLines.map((line) => run(line, env).milliseconds));
  return outputs.map((output, at) => ({ output, milliseconds: median(times.map((round) => round[at])) }));
}

/** The most memory that a process has had resident, from its status file in Linux's /proc. */
export const peakIn = (status) => 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)[1]);

export const amount = (count) => count.toLocaleString('en');
export const duration = (ms) => (ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`);
export const megabytes = (bytes) => `${(bytes / 1e6).toFixed(0)} MB`;

/** Prints a row of a Markdown table. `limit` is the most that the target allows. */
export function report(work, value, show, { limit, beside = '' } = {}) {
  const verdict = limit === undefined ? '' : `${show(limit)}: ${value <= limit ? 'met' : '**missed**'}`;
  console.log(`| ${work} | ${show(value)} | ${beside} | ${verdict} |`);
}
