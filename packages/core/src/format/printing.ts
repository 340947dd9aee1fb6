import { disarmControls } from '../text/control-characters.ts';
import type { FunctionTable } from './function-kinds.ts';
import type { ComponentUse, Instruction, Machine } from './machine.ts';

export function printLiteral(text: string): Instruction {
  const isOneByte = text.length === 1 && text < '\x80';
  return { name: isOneByte ? 'CHAR' : 'LIT', text, run: (machine) => machine.output.putLiteral(text) };
}

export function printComponent(component: ComponentUse, width: number, fill: string): Instruction {
  const textOf = (machine: Machine) => machine.component(component).text ?? '';
  if (width === 0) return { name: 'COMP', component, run: (machine) => machine.output.putCompressed(textOf(machine)) };
  return {
    name: 'COMPF',
    component,
    value: width,
    fill,
    run: (machine) => machine.output.putField(textOf(machine), width, fill),
  };
}

export function printRegister(register: 'num' | 'str', width: number, fill: string): Instruction {
  if (register === 'num') return width === 0 ? NUM : numberField(width, fill);
  return width === 0 ? STR : stringField(width, fill);
}

const NUM: Instruction = { name: 'NUM', run: ({ output, num }) => output.putNumber(num) };
const STR: Instruction = { name: 'STR', run: ({ output, str }) => output.putCompressed(str ?? '') };
const STRLIT: Instruction = { name: 'STRLIT', run: (machine) => machine.output.putLiteral(safeStr(machine)) };
const STRLITZ: Instruction = { name: 'STRLITZ', run: (machine) => machine.output.putUncounted(safeStr(machine)) };

function numberField(width: number, fill: string): Instruction {
  return { name: 'NUMF', value: width, fill, run: ({ output, num }) => output.putNumberField(num, width, fill) };
}

function stringField(width: number, fill: string): Instruction {
  return { name: 'STRF', value: width, fill, run: ({ output, str }) => output.putField(str ?? '', width, fill) };
}

export function safeStr({ str = '', isStrTrusted }: Machine): string {
  return isStrTrusted ? str : disarmControls(str);
}

export const printingFunctions: FunctionTable = {
  putstr: { argument: 'expression', compile: () => [STR] },
  putstrf: { argument: 'expression', compile: ({ width, fill }) => [stringField(width, fill)] },
  putnum: { argument: 'expression', compile: () => [NUM] },
  putnumf: { argument: 'expression', compile: ({ width, fill }) => [numberField(width, fill)] },
  putlit: { argument: 'expression', compile: () => [STRLIT] },
  zputlit: { argument: 'expression', compile: () => [STRLITZ] },
};
