import type { Identity } from '../address/identity.ts';
import { unquote } from '../address/render-address.ts';
import { trimAsciiEnd, trimAsciiStart } from '../text/control-characters.ts';
import { decodeWordsFor } from './decode-words.ts';
import { type FormatFunction, type FunctionTable, setNum, setStr } from './function-kinds.ts';
import type { ComponentUse, Instruction, Machine } from './machine.ts';
import { loadNumber } from './number-functions.ts';

/** In terminfo's order. */
const COLORS = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];

function loadOwnText(name: string, text: string, value: string): Instruction {
  return { name, text, run: (machine) => machine.setStr(value, true) };
}

function loadLiteral(text: string): Instruction {
  return loadOwnText('LS_LIT', text, text);
}

export function loadComponent(component: ComponentUse): Instruction {
  return setStr('LS_COMP', (machine) => machine.component(component).text, { component });
}

function ofIdentity(key: Exclude<keyof Identity, 'ownAddresses'>): FormatFunction {
  return { argument: 'none', result: 'str', compile: ({ environment }) => [loadLiteral(environment.identity[key])] };
}

function terminalMode(capability: string): FormatFunction {
  return {
    argument: 'none',
    result: 'str',
    compile: ({ environment }) => [loadLiteral(environment.capability?.(capability) ?? '')],
  };
}

function terminalColor(capability: string): FormatFunction {
  return {
    argument: 'text',
    result: 'str',
    compile({ text, environment, fail }) {
      const color = COLORS.indexOf(text.toLowerCase());
      if (color < 0) fail(`unknown color "${text}": use one of ${COLORS.join(', ')}`);
      return [loadLiteral(environment.capability?.(`${capability} ${color}`) ?? '')];
    },
  };
}

/** A test leaves its answer in `num`, in a condition too. */
function test(name: string, passes: (str: string | undefined) => boolean, text?: string): Instruction {
  return {
    name,
    ...(text === undefined ? {} : { text }),
    run(machine) {
      machine.num = Number(passes(machine.str));
      return !name.startsWith('IF_') || machine.num === 1;
    },
  };
}

function matching(name: string, matches: (str: string, text: string) => boolean): FormatFunction {
  const instruction = (prefix: string, text: string) =>
    test(prefix + name, (str) => str !== undefined && matches(str, text), text);
  return {
    argument: 'text',
    compile: ({ text }) => [instruction('V_', text)],
    branch: ({ text }) => instruction('IF_', text),
  };
}

const isEmpty = (str: string | undefined) => !str;

export function branchOnStr(): Instruction {
  return test('IF_S', Boolean);
}

/** A width keeps that many characters: the last ones if it is negative. */
function trim(width: number): Instruction {
  return {
    name: 'LS_TRIM',
    value: width,
    run(machine) {
      if (machine.str === undefined) return;
      const text = trimAsciiStart(machine.str);
      if (width > 0) machine.str = trimAsciiEnd([...text].slice(0, width).join(''));
      else machine.str = width < 0 ? [...trimAsciiEnd(text)].slice(width).join('') : trimAsciiEnd(text);
    },
  };
}

function decoded({ environment }: Machine, text: string | undefined): string | undefined {
  return text && decodeWordsFor(environment.charset, text);
}

export function loadFlag(component: ComponentUse): Instruction {
  return setNum('LV_COMPFLAG', (machine) => Number(machine.component(component).flag), { component });
}

export const stringFunctions: FunctionTable = {
  void: { argument: 'expression', compile: () => [] },
  lit: { argument: 'text', result: 'str', compile: ({ text }) => [loadLiteral(text)] },
  comp: { argument: 'component', result: 'str', compile: ({ component }) => [loadComponent(component)] },
  compflag: { argument: 'component', result: 'num', compile: ({ component }) => [loadFlag(component)] },
  getenv: {
    argument: 'text',
    result: 'str',
    compile({ text, environment: { getenv }, fail }) {
      if (!getenv) return fail('%(getenv) is not allowed here: only the terminal commands may read the environment');
      return [loadOwnText('LS_GETENV', text, getenv(text) ?? '')];
    },
  },
  profile: {
    argument: 'text',
    result: 'str',
    compile: ({ text, environment }) => [loadOwnText('LS_CFIND', text, environment.profile.get(text) ?? '')],
  },

  me: ofIdentity('user'),
  myhost: ofIdentity('host'),
  myname: ofIdentity('name'),
  localmbox: ofIdentity('localMailbox'),

  null: { argument: 'expression', compile: () => [test('S_NULL', isEmpty)], branch: () => test('IF_S_NULL', isEmpty) },
  nonnull: { argument: 'expression', compile: () => [test('S_NONNULL', Boolean)], branch: branchOnStr },
  match: matching('MATCH', (str, text) => str.includes(text)),
  amatch: matching('AMATCH', (str, text) => str.startsWith(text)),

  decode: {
    argument: 'expression',
    result: 'str',
    compile: () => [setStr('LS_DECODE', (machine) => decoded(machine, machine.str))],
  },
  decodecomp: {
    argument: 'component',
    result: 'str',
    compile: ({ component }) => [
      setStr('LS_DECODECOMP', (machine) => decoded(machine, machine.component(component).text), { component }),
    ],
  },
  unquote: {
    argument: 'expression',
    result: 'str',
    compile: () => [setStr('LS_UNQUOTE', ({ str }) => str && unquote(str))],
  },
  trim: { argument: 'expression', compile: ({ width }) => [trim(width)] },
  trimr: { argument: 'expression', result: 'str', compile: () => [trim(0)] },

  bold: terminalMode('bold'),
  underline: terminalMode('smul'),
  standout: terminalMode('smso'),
  resetterm: terminalMode('sgr0'),
  fgcolor: terminalColor('setaf'),
  bgcolor: terminalColor('setab'),
  hascolor: {
    argument: 'none',
    compile: ({ environment }) => [loadNumber(Number(Number(environment.capability?.('colors')) > 1))],
  },
};
