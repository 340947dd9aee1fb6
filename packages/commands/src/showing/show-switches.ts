import { type GivenSwitch, type SwitchTable, withStandardSwitches } from '../framework/switches.ts';
import { mhlSwitches } from './mhl-listing.ts';

const { form, moreproc, length, width, fmtproc } = mhlSwitches;

export const showSwitches = {
  checkmime: { negatable: true, help: 'Hand MIME messages to the showmimeproc (the default).' },
  header: { negatable: true, help: "Start with the message's folder and number (the default)." },
  form,
  moreproc,
  length,
  width,
  showproc: { argument: 'program', help: 'Show plain messages with this program, not mhl.' },
  showmimeproc: { argument: 'program', help: 'Show MIME messages with this program, not mhshow.' },
  noshowproc: { help: 'Print the files as they are.' },
  draft: { help: 'Show the current draft.' },
  file: { argument: 'file', shortest: 4, hidden: true, help: 'Show this file.' },
  fmtproc,
  ...withStandardSwitches({}),
  concat: { negatable: true, help: 'For mhshow: put all parts under one pager (the default).' },
  part: { argument: 'number', help: 'For mhshow: show only this part.' },
  type: { argument: 'content', help: 'For mhshow: show only parts of this type.' },
  prefer: { argument: 'content', help: 'For mhshow: prefer this type among alternatives.' },
  markform: { argument: 'file', help: 'For mhshow: the format of the line that marks a part.' },
  rcache: { argument: 'policy', help: 'For mhshow: which cache of external bodies to read.' },
  wcache: { argument: 'policy', help: 'For mhshow: which cache of external bodies to write.' },
  '*': { hidden: true, help: 'Any other switch is passed on.' },
} as const satisfies SwitchTable;

const KEPT = ['checkmime', 'showproc', 'showmimeproc', 'noshowproc', 'draft', 'file'];
const TRAILING = ['header', 'concat'];

function wordsOfSwitch({ name, value }: GivenSwitch): string[] {
  if (name === '*') return [String(value)];
  return typeof value === 'string' ? [`-${name}`, value] : [`-${value ? '' : 'no'}${name}`];
}

/** The switches that show hands on: those that go before the messages, and those that follow them. */
export function passedSwitches(given: readonly GivenSwitch[]): { leading: string[]; trailing: string[] } {
  return {
    leading: given.filter(({ name }) => !KEPT.includes(name) && !TRAILING.includes(name)).flatMap(wordsOfSwitch),
    trailing: given.filter(({ name }) => TRAILING.includes(name)).flatMap(wordsOfSwitch),
  };
}
