import type { SourcePosition } from '../errors.ts';
import { FormatCompiler } from './compiler.ts';
import { type FormatEnvironment, type FormatInput, type Instruction, Machine } from './machine.ts';
import { FormatOutput, UNLIMITED } from './output.ts';
import { cleanFormText, FormatSource } from './source.ts';

/** A compiled mh-format program. */
export interface Format {
  /** The components that it names, in lower case. */
  components: ReadonlySet<string>;
  instructions: readonly Instruction[];
  /** Gives lossless text. `afterStep` sees the machine after each instruction, with that instruction's index. */
  run(input: FormatInput, afterStep?: (index: number, machine: Machine) => void): string;
}

/** `origin` names the file for errors, or the place where the format begins in it. Throws SourceError. */
export function compileFormat(text: string, origin: string | SourcePosition, environment: FormatEnvironment): Format {
  const start = typeof origin === 'string' ? { file: origin, line: 1 } : origin;
  const source = new FormatSource(cleanFormText(text, start.file), start);
  const { instructions, components } = new FormatCompiler(source, environment);
  // Once the line is full only these still run, so that a form can reset the terminal at its end.
  const lastToPrint = instructions.findLastIndex(({ name }) => name === 'STRLITZ');

  return {
    components: new Set(components.keys()),
    instructions,
    run(input, afterStep) {
      const output = new FormatOutput(input.room ?? UNLIMITED, environment.charset);
      const machine = new Machine(input, environment, output);
      let at = 0;
      for (let step = instructions[0]; step && output.room > 0; step = instructions[at]) {
        const next = step.run(machine) === false ? (step.target ?? instructions.length) : at + 1;
        afterStep?.(at, machine);
        at = next;
      }
      for (; at <= lastToPrint; at++) {
        const step = instructions[at];
        if (step?.name === 'LS_LIT' || step?.name === 'STRLITZ') step.run(machine);
      }
      return output.text;
    },
  };
}
