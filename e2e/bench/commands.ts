// The commands beside nmh's and mblaze's. None of them has an index.
import { type BenchHome, benchHome, word } from './mail.ts';
import {
  amount,
  type CommandLine,
  duration,
  environmentOf,
  findProgram,
  itemAt,
  MAILHOUSE,
  type Run,
  race,
  report,
} from './measure.ts';

const SEARCH = ['-search', word(3000)];

function compare(work: string, runs: readonly Run[], others = '') {
  const [ours, nmh] = [itemAt(runs, 0), itemAt(runs, 1)];
  if (!ours.output.equals(nmh.output)) throw new Error(`${work}: the output differs from nmh's`);
  const beside = `nmh ${duration(nmh.milliseconds)}${others}`;
  report(work, ours.milliseconds, duration, { limit: 0.8 * nmh.milliseconds, beside });
}

export function nmhSearchTime({ home }: BenchHome): number {
  return itemAt(race([[findProgram('pick', 'nmh'), ...SEARCH]], environmentOf(home), 3), 0).milliseconds;
}

export function listAndPick() {
  const { home, inbox, count } = benchHome(100_000);
  const env = environmentOf(home);
  const mblaze: CommandLine = [
    'sh',
    '-c',
    'find "$1" -name "[0-9]*" -type f | "$2"',
    'sh',
    inbox,
    findProgram('mscan', 'mblaze'),
  ];
  const scans = race([[MAILHOUSE, 'scan'], [findProgram('scan', 'nmh')], mblaze], env, 5);
  compare(`\`scan\` of ${amount(count)}`, scans, `, mblaze ${duration(itemAt(scans, 2).milliseconds)}`);
  const picks: CommandLine[] = [
    [MAILHOUSE, 'pick', ...SEARCH],
    [findProgram('pick', 'nmh'), ...SEARCH],
  ];
  compare(`\`pick -search\` in ${amount(count)}`, race(picks, env, 5));
}

export function starting() {
  const lines = ['mhparam path', 'folder', 'scan last:20', 'show'];
  const commands = lines.map((line): CommandLine => [process.execPath, MAILHOUSE, ...line.split(' ')]);
  const runs = race([[process.execPath, '-e', '0'], ...commands], environmentOf(benchHome(100).home), 40);
  const node = itemAt(runs, 0);
  for (const [at, { milliseconds }] of runs.slice(1).entries()) {
    const beside = `\`node -e 0\` ${duration(node.milliseconds)}`;
    report(`\`${lines[at]}\` in a small folder`, milliseconds, duration, { limit: 1.8 * node.milliseconds, beside });
  }
}
