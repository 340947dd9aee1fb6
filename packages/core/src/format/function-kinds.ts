import type { ComponentUse, FormatEnvironment, Instruction, Machine } from './machine.ts';

/** A use of a function in a format. */
export interface Call {
  value: number;
  text: string;
  component: ComponentUse;
  width: number;
  fill: string;
  environment: FormatEnvironment;
  /** Reports a mistake at the place of the call. */
  fail(reason: string): never;
}

export interface FormatFunction {
  argument: 'none' | 'number' | 'text' | 'expression' | 'component' | 'date' | 'address';
  /** The register that is printed when the call stands alone, and tested when it is a condition. */
  result?: 'num' | 'str';
  /** Runs before the argument is evaluated. */
  prelude?: Instruction;
  compile(call: Call): Instruction[];
  /** For a test: the branch that stands for the call in a condition. */
  branch?(call: Call): Instruction;
}

export type FunctionTable = Record<string, FormatFunction>;

export function setNum(
  name: string,
  compute: (machine: Machine) => number,
  operands?: Partial<Instruction>,
): Instruction {
  return {
    name,
    ...operands,
    run(machine) {
      machine.num = compute(machine);
    },
  };
}

export function setStr(
  name: string,
  compute: (machine: Machine) => string | undefined,
  operands?: Partial<Instruction>,
): Instruction {
  return { name, ...operands, run: (machine) => machine.setStr(compute(machine)) };
}
