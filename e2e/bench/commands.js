// The commands beside nmh's and mblaze's. None of them has an index.
import { benchHome, word } from './mail.js';
import { amount, duration, environmentOf, findProgram, MAILHOUSE, race, report } from './measure.js';

const SEARCH = ['-search', word(3000)];

function compare(work, ours, nmh, others = '') {
  if (!ours.output.equals(nmh.output)) throw new Error(`${work}: the output differs from nmh's`);
  const beside = `nmh ${duration(nmh.milliseconds)}${others}`;
  report(work, ours.milliseconds, duration, { limit: 0.8 * nmh.milliseconds, beside });
}

export function nmhSearchTime({ home }) {
  return race([[findProgram('pick', 'nmh'), ...SEARCH]], environmentOf(home), 3)[0].milliseconds;
}

export function listAndPick() {
  const { home, inbox, count } = benchHome(100_000);
  const env = environmentOf(home);
  const mblaze = ['sh', '-c', 'find "$1" -name "[0-9]*" -type f | "$2"', 'sh', inbox, findProgram('mscan', 'mblaze')];
  const [ours, nmh, mscan] = race([[MAILHOUSE, 'scan'], [findProgram('scan', 'nmh')], mblaze], env, 5);
  compare(`\`scan\` of ${amount(count)}`, ours, nmh, `, mblaze ${duration(mscan.milliseconds)}`);
  const picks = [
    [MAILHOUSE, 'pick', ...SEARCH],
    [findProgram('pick', 'nmh'), ...SEARCH],
  ];
  compare(`\`pick -search\` in ${amount(count)}`, ...race(picks, env, 5));
}

export function starting() {
  const lines = ['mhparam path', 'folder', 'scan last:20', 'show'];
  const commands = lines.map((line) => [process.execPath, MAILHOUSE, ...line.split(' ')]);
  const [node, ...ours] = race([[process.execPath, '-e', '0'], ...commands], environmentOf(benchHome(100).home), 40);
  for (const [at, { milliseconds }] of ours.entries()) {
    const beside = `\`node -e 0\` ${duration(node.milliseconds)}`;
    report(`\`${lines[at]}\` in a small folder`, milliseconds, duration, { limit: 1.8 * node.milliseconds, beside });
  }
}
