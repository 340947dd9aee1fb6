import { encodeLossless } from '../text/lossless.ts';
import { type FormatFunction, type FunctionTable, setNum, setStr } from './function-kinds.ts';
import type { Instruction, Machine } from './machine.ts';
import { UNLIMITED } from './output.ts';

/** In the order of nmh's `dat` array, which `%(dat N)` and `fmttest -dump` expose. */
const DATA = ['number', 'cur', 'size', 'width', 'unseen'] as const;

function loadDatum(value: number): Instruction {
  const key = DATA[value];
  return setNum('LV_DAT', ({ input }) => (key && input[key]) ?? 0, { value });
}

function datum(key: (typeof DATA)[number]): FormatFunction {
  return { argument: 'none', result: 'num', compile: () => [loadDatum(DATA.indexOf(key))] };
}

export function loadNumber(value: number): Instruction {
  return setNum('LV_LIT', () => value, { value });
}

function arithmetic(name: string, compute: (num: number, value: number) => number): FormatFunction {
  return {
    argument: 'number',
    result: 'num',
    compile: ({ value }) => [setNum(name, ({ num }) => bounded(compute(num, value)), { value })],
  };
}

/** Keeps every result a whole number that prints as digits. Division by zero gives 0. */
function bounded(value: number): number {
  return Number.isFinite(value) ? Math.trunc(value % 2 ** 53) + 0 : 0;
}

type Test = (num: number, value: number) => boolean;

function comparison(name: string, argument: 'number' | 'expression', test: Test, testAlone = test): FormatFunction {
  return {
    argument,
    compile: ({ value }) => [setNum(name, ({ num }) => Number(testAlone(num, value)), { value })],
    branch: ({ value }) => ({ name: `IF_${name}`, value, run: ({ num }) => test(num, value) }),
  };
}

const isEqual: Test = (num, value) => num === value;
const isUnequal: Test = (num, value) => num !== value;

export function branchOnNum(): Instruction {
  return { name: 'IF_V_NE', value: 0, run: ({ num }) => num !== 0 };
}

/** Rounds up to a tenth, so that a size is never understated. */
function scaled(value: number, base: number, suffix: string): string {
  if (value < 0) return `-${scaled(-value, base, suffix)}`;
  if (value < base) return String(value);
  let unit = 0;
  let rest = value;
  for (; rest > base * base; unit++) rest = Math.floor(rest / base);
  return `${Math.ceil((rest * 10) / base) / 10}${'KMGTP'[unit]}${suffix}`;
}

function ordinalSuffix(value: number): string {
  return (Math.trunc(value / 10) % 10 !== 1 && ['th', 'st', 'nd', 'rd'][value % 10]) || 'th';
}

/** Bytes, not columns, as in nmh. */
function bytesLeft({ input, output }: Machine): number {
  return Math.max(0, (input.room ?? UNLIMITED) - encodeLossless(output.text).length);
}

function describing(name: string, describe: (num: number) => string): FormatFunction {
  return { argument: 'expression', result: 'str', compile: () => [setStr(name, ({ num }) => describe(num))] };
}

export const numberFunctions: FunctionTable = {
  msg: datum('number'),
  cur: datum('cur'),
  size: datum('size'),
  width: datum('width'),
  unseen: datum('unseen'),
  dat: { argument: 'number', result: 'num', compile: ({ value }) => [loadDatum(value)] },
  num: { argument: 'number', result: 'num', compile: ({ value }) => [loadNumber(value)] },
  timenow: { argument: 'none', result: 'num', compile: ({ environment }) => [loadNumber(environment.now)] },
  strlen: {
    argument: 'none',
    result: 'num',
    compile: () => [setNum('LV_STRLEN', ({ str }) => encodeLossless(str ?? '').length)],
  },
  charleft: { argument: 'none', result: 'num', compile: () => [setNum('LV_CHAR_LEFT', bytesLeft)] },
  compval: {
    argument: 'component',
    result: 'num',
    compile: ({ component }) => [
      setNum('LV_COMP', (machine) => bounded(Number.parseInt(machine.component(component).text ?? '', 10)), {
        component,
      }),
    ],
  },

  plus: arithmetic('LV_PLUS_L', (num, value) => value + num),
  minus: arithmetic('LV_MINUS_L', (num, value) => value - num),
  multiply: arithmetic('LV_MULTIPLY_L', (num, value) => num * value),
  divide: arithmetic('LV_DIVIDE_L', (num, value) => num / value),
  modulo: arithmetic('LV_MODULO_L', (num, value) => num % value),

  eq: comparison('V_EQ', 'number', isEqual),
  ne: comparison('V_NE', 'number', isUnequal),
  // Outside a condition nmh compares the other way round, and forms are written against what it does.
  gt: comparison(
    'V_GT',
    'number',
    (num, value) => num > value,
    (num, value) => value > num,
  ),
  zero: comparison('V_EQ', 'expression', isEqual),
  nonzero: comparison('V_NE', 'expression', isUnequal),

  kilo: describing('LS_KILO', (num) => scaled(num, 1000, '')),
  kibi: describing('LS_KIBI', (num) => scaled(num, 1024, 'i')),
  ordinal: describing('LS_ORDINAL', ordinalSuffix),
};
