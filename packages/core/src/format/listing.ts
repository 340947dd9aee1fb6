import { encodeLossless } from '../text/lossless.ts';
import type { Format } from './format.ts';
import type { Instruction, Machine } from './machine.ts';

const ESCAPES: Record<string, string> = { '\b': '\\b', '\f': '\\f', '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const TYPES = { address: '0x1<ADDR>', date: '0x2<DATE>' };
const TEXT_NOUNS: Record<string, string> = {
  LS_LIT: 'string ',
  LS_GETENV: 'getenv ',
  LS_CFIND: 'profile entry ',
  PUTADDR: 'header ',
};
/** The instructions that use a component's text or flag, not its parsed form. */
const TEXT_READER = /^COMP|COMP(?:FLAG)?$/;

function visible(text: string): string {
  return text.replace(/[^ -~]/gu, (character) => {
    if (character < '\x80') return ESCAPES[character] ?? `^${String.fromCharCode(character.charCodeAt(0) ^ 0x40)}`;
    return [...encodeLossless(character)].map((byte) => `\\x${byte.toString(16)}`).join('');
  });
}

function operands({ name, component, value, text, fill }: Instruction): string {
  const field = fill === undefined ? '' : `, width ${value}, fill '${visible(fill)}'`;
  if (component) {
    const type = component.type ? `, c_type ${TYPES[component.type]}` : '';
    const noun = field ? `${field} name` : TEXT_READER.test(name) ? ', comp' : ', c_name';
    return `${noun} "${component.written}"${type}`;
  }
  if (field) return field;
  if (name === 'LV_DAT') return `, value dat[${value}]`;
  if (name === 'LS_TRIM') return `, width ${value}`;
  if (value !== undefined) return name.startsWith('IF_') ? ` ${value}` : ` value ${value}`;
  if (text === undefined) return '';
  if (name === 'CHAR') return ` '${visible(text)}'`;
  if (name.endsWith('MATCH')) return ` match string "${visible(text)}"${name.startsWith('IF_') ? ',' : ''}`;
  return ` ${TEXT_NOUNS[name] ?? ''}"${visible(text)}"`;
}

/** One line for each instruction, as `fmttest -dump` prints them. */
export function listInstructions({ instructions }: Format): string[] {
  const labels = new Map<number, string>();
  for (const { target } of instructions) {
    if (target !== undefined && !labels.has(target)) labels.set(target, `L${labels.size}`);
  }
  return instructions.map((instruction, index) => {
    const { name, target } = instruction;
    const jump = target === undefined ? '' : `${name === 'GOTO' ? '' : ' continue else goto'} ${labels.get(target)}`;
    return `${labels.has(index) ? `${labels.get(index)}:` : ''}\t${name}${operands(instruction)}${jump}`;
  });
}

/** For `Format.run`: prints each instruction, then the registers and the output where they have changed. */
export function tracer(format: Format, print: (line: string) => void): (index: number, machine: Machine) => void {
  const listing = listInstructions(format);
  let before: { num: number; str: string | undefined } | undefined;
  let printed = '';
  return (index, { num, str, output }) => {
    print(listing[index] ?? '');
    const changes = [];
    if (num !== before?.num) changes.push(`num=${num}`);
    if (!before || str !== before.str) changes.push(`str=${str === undefined ? '<nil>' : `"${visible(str)}"`}`);
    if (changes.length > 0) print(changes.join(' '));
    if (output.text !== printed) print(`outbuf="${visible(output.text)}"`);
    before = { num, str };
    printed = output.text;
  };
}
