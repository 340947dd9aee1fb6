// Timing, and the lines that a benchmark prints.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const MAILHOUSE = join(import.meta.dirname, '../../bin/mailhouse');

/** Nothing else is passed on: NODE_EXTRA_CA_CERTS alone triples the start of Node. */
export const environmentOf = (home: string) => ({ PATH: process.env.PATH, HOME: home, LANG: 'C.UTF-8' });

export function findProgram(name: string, debianPackage: string): string {
  const directories = ['/usr/bin/mh', '/usr/local/nmh/bin', ...(process.env.PATH ?? '').split(delimiter)];
  const found = directories.map((directory) => join(directory, name)).find(existsSync);
  if (!found) throw new Error(`${name} was not found; on Debian, run "apt-get install ${debianPackage}"`);
  return found;
}

/** The item at that place. A benchmark that finds none has gone wrong, and must not print a figure. */
export function itemAt<T>(items: readonly T[], at: number): T {
  const item = items.at(at);
  if (item === undefined) throw new Error(`there is no item ${at} among ${items.length}`);
  return item;
}

function percentile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return itemAt(sorted, Math.ceil(values.length * share) - 1);
}
export const median = (values: readonly number[]) => percentile(values, 0.5);
export const p95 = (values: readonly number[]) => percentile(values, 0.95);

/** In milliseconds. */
export async function timed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function timesOf(count: number, work: (round: number) => unknown): Promise<number[]> {
  const times: number[] = [];
  for (let round = 0; round < count; round++) times.push(await timed(() => work(round)));
  return times;
}

export type CommandLine = readonly [program: string, ...args: string[]];

export interface Run {
  milliseconds: number;
  output: Buffer;
}

export function run([program, ...args]: CommandLine, env: NodeJS.ProcessEnv, input?: string): Run {
  const start = performance.now();
  const { stdout, stderr, status, error } = spawnSync(program, args, { env, input, maxBuffer: 2 ** 30 });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')}: ${error ?? stderr}`);
  return { milliseconds: performance.now() - start, output: stdout };
}

/** Runs the command lines in turn, so that a drift of the machine hits all alike. A first round warms the cache. */
export function race(commandLines: readonly CommandLine[], env: NodeJS.ProcessEnv, rounds: number): Run[] {
  const outputs = commandLines.map((line) => run(line, env).output);
  const times = Array.from({ length: rounds }, () => commandLines.map((line) => run(line, env).milliseconds));
  return outputs.map((output, at) => ({ output, milliseconds: median(times.map((round) => itemAt(round, at))) }));
}

/** The most memory that a process has had resident, from its status file in Linux's /proc. */
export const peakIn = (status: string) => 1024 * Number(itemAt(/VmHWM:\s*(\d+)/.exec(status) ?? [], 1));

export const amount = (count: number) => count.toLocaleString('en');
export const duration = (ms: number) =>
  ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`;
export const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(0)} MB`;

interface Comparison {
  /** The most that the target allows. */
  limit?: number;
  /** A peer's figure, or a remark. */
  beside?: string;
}

/** Prints a row of a Markdown table. */
export function report(
  work: string,
  value: number,
  show: (value: number) => string,
  { limit, beside = '' }: Comparison = {},
): void {
  const verdict = limit === undefined ? '' : `${show(limit)}: ${value <= limit ? 'met' : '**missed**'}`;
  console.log(`| ${work} | ${show(value)} | ${beside} | ${verdict} |`);
}
