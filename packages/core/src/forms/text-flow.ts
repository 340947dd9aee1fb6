import type { Format } from '../format/format.ts';
import type { Instruction } from '../format/machine.ts';

/**
 * What the string register can hold:
 * - 'field': text of a header field, which may end in a line break
 * - 'trimmed': text in which every line break is a fold
 * - 'loose': text of the mail, with line breaks anywhere
 */
type Origin = 'field' | 'trimmed' | 'loose';

export interface Registers {
  str: Origin;
  /** The string is just `{fcc}`. */
  isFcc: boolean;
  saved: Origin;
}

function after({ name, component }: Instruction, registers: Registers): Registers {
  const { str, saved } = registers;
  const holding = (origin: Origin, isFcc = false) => ({ saved, str: origin, isFcc });
  if (name === 'SAVESTR') return { ...registers, saved: str };
  if (name === 'FORMATADDR' || name === 'CONCATADDR') {
    return holding(str === 'loose' || saved === 'loose' ? 'loose' : 'trimmed');
  }
  if (name === 'LS_LIT' || name === 'LS_CFIND') return holding('trimmed');
  if (name === 'LS_COMP') return holding(component?.name === 'body' ? 'loose' : 'field', component?.name === 'fcc');
  if (name === 'LS_TRIM') return holding(str === 'field' ? 'trimmed' : str);
  if (name.startsWith('LS_DECODE')) return holding('loose');
  if (name === 'LS_UNQUOTE') return holding(str);
  if (!name.startsWith('LS_') && !name.startsWith('GETMY')) return registers;
  // A date or an address that can't be parsed may leave the string as it was.
  return holding(str === 'loose' ? str : 'field');
}

/**
 * Follows every way through a format, whatever the mail. `step` gives the state of the output after an instruction,
 * and the result has each state that the format can end in. Jumps only go forward, so one pass is enough.
 */
export function followFormat<State extends string>(
  { instructions }: Format,
  start: State,
  step: (instruction: Instruction, registers: Registers, state: State) => State,
): Set<State> {
  const ends = new Set<State>();
  const arriving = instructions.map(() => new Map<string, [Registers, State]>());
  const reach = (at: number, registers: Registers, state: State) =>
    arriving[at]?.set(JSON.stringify([registers.str, registers.isFcc, registers.saved, state]), [registers, state]);
  reach(0, { str: 'trimmed', isFcc: false, saved: 'trimmed' }, start);
  for (const [at, instruction] of instructions.entries()) {
    const { name, target } = instruction;
    for (const [before, stateBefore] of arriving[at]?.values() ?? []) {
      const state = step(instruction, before, stateBefore);
      const registers = after(instruction, before);
      if (name === 'DONE') ends.add(state);
      else if (name !== 'GOTO') reach(at + 1, registers, state);
      if (target !== undefined) reach(target, registers, state);
    }
  }
  return ends;
}
