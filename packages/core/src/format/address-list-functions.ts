import { type Address, isBadAddress, readAddresses } from '../address/parse-address.ts';
import { properAddress } from '../address/render-address.ts';
import { isAsciiSpace, trimAsciiStart } from '../text/control-characters.ts';
import { type Call, type FormatFunction, type FunctionTable, setStr } from './function-kinds.ts';
import type { Instruction, Machine } from './machine.ts';
import { checkOutputLimit } from './output.ts';
import { safeStr } from './printing.ts';

const SAVESTR: Instruction = {
  name: 'SAVESTR',
  run(machine) {
    machine.savedStr = machine.str;
  },
};

function goodAddresses(text: string): Address[] {
  return readAddresses(text).flatMap((entry) => (isBadAddress(entry) ? [] : entry));
}

function extendList({ savedStr = '', str = '', input }: Machine, keepDuplicates: boolean): string {
  let list = savedStr;
  let isGroupOpen = false;
  for (const address of (input.chooseAddresses ?? goodAddresses)(str, keepDuplicates)) {
    if (isGroupOpen && (address.groupName || !address.inGroup)) {
      list += ';';
      isGroupOpen = false;
    }
    list += `${list ? ', ' : ''}${address.groupName}${properAddress(address)}`;
    isGroupOpen ||= address.groupName !== '';
  }
  checkOutputLimit(list.length);
  return isGroupOpen ? `${list};` : list;
}

function listing(name: string, keepDuplicates: boolean): FormatFunction {
  return {
    argument: 'expression',
    prelude: SAVESTR,
    compile: () => [setStr(name, (machine) => extendList(machine, keepDuplicates))],
  };
}

/** Where to end a line: after the last comma that fits, else at the last space, else after the overlong word. */
function lineEnd(list: string, width: number): number {
  const comma = list.lastIndexOf(',', width - 1);
  if (comma > 0) return comma + 1;
  for (let at = width - 1; at > 0; at--) if (isAsciiSpace(list.charCodeAt(at))) return at;
  let end = width - 1;
  while (end < list.length && list[end] !== ',' && !isAsciiSpace(list.charCodeAt(end))) end++;
  return Math.max(1, list[end] === ',' ? end + 1 : end);
}

function putList(machine: Machine, { text: label, fail }: Call): void {
  const { output, num } = machine;
  const width = num - label.length;
  if (width <= 0) fail(`putaddr needs num (${num}) to be greater than the label's width (${label.length})`);
  output.putLiteral(label);
  let rest = safeStr(machine);
  while (rest.length > width) {
    const end = lineEnd(rest, width);
    output.putLiteral(rest.slice(0, end));
    rest = trimAsciiStart(rest.slice(end));
    if (rest) output.putLiteral(`\n${' '.repeat(label.length)}`);
  }
  output.putCompressed(rest);
}

export const addressListFunctions: FunctionTable = {
  formataddr: listing('FORMATADDR', false),
  concataddr: listing('CONCATADDR', true),
  putaddr: {
    argument: 'text',
    compile: (call) => [{ name: 'PUTADDR', text: call.text, run: (machine) => putList(machine, call) }],
  },
};
