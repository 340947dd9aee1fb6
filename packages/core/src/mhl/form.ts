import type { SourcePosition } from '../errors.ts';
import { SourceError } from '../errors.ts';
import { compileFormat, type Format } from '../format/format.ts';
import type { FormatEnvironment } from '../format/machine.ts';
import { isAddressField } from '../format/message-components.ts';
import { cleanFormText } from '../format/source.ts';

const FLAGS = [
  'uppercase',
  'center',
  'leftadjust',
  'compress',
  'split',
  'wrap',
  'rtrim',
  'newline',
  'component',
  'format',
  'bell',
  'clearscreen',
] as const;
const NUMBERS = ['width', 'length', 'offset', 'overflowoffset', 'compwidth'] as const;
type Flag = (typeof FLAGS)[number];

/** The variables of mhl(1), for one component or for the whole form. */
export type Layout = Partial<Record<Flag, boolean> & Record<(typeof NUMBERS)[number], number>> & {
  label?: string;
  overflowtext?: string;
  formatfield?: Format;
  fieldType?: 'address' | 'date';
};

type MhlItem = { text: string; layout: Layout } | { name: string; layout: Layout };

export interface MhlForm {
  global: Layout;
  items: MhlItem[];
  /** In lower case. */
  ignores: Set<string>;
  /** The arguments of the formatproc. */
  formatArguments: Format[];
}

/** Wider margins would only fill memory. */
const LARGEST_NUMBER = 2 ** 31 - 1;
const VARIABLE = /[ \t]*([a-z]+)[ \t]*(?:=(?:"((?:[^"\\]|\\.)*\\?)"?|([^,;]*)))?[ \t]*(?:,|;.*|$)/isy;
const COMPONENT = /^[ \t]*([^\s:=,;"]+):/;
const LINE = /(?:[^\\\n]|\\[\s\S]?)*\n?/y;

/** Reads an mhl format file. Throws SourceError. */
export function parseMhlForm(text: string, file: string, environment: FormatEnvironment): MhlForm {
  const form: MhlForm = { global: {}, items: [], ignores: new Set(), formatArguments: [] };
  const source = cleanFormText(text, file);
  let line = 1;
  for (let at = 0; at < source.length; ) {
    LINE.lastIndex = at;
    const [written = ''] = LINE.exec(source) ?? [];
    readLine(form, written.replaceAll('\\\n', '').replace(/\n$/, ''), { file, line }, environment);
    at += written.length;
    line += written.split('\n').length - 1;
  }
  return form;
}

function readLine(form: MhlForm, text: string, position: SourcePosition, environment: FormatEnvironment): void {
  if (/^\s*(?:;|$)/.test(text)) return;
  const ignores = /^\s*ignores=/i.exec(text);
  if (ignores) {
    for (const name of text.slice(ignores[0].length).split(',')) form.ignores.add(name.trim().toLowerCase());
    return;
  }
  if (text.startsWith(':')) {
    form.items.push({ text: text.slice(1), layout: inherited(form.global) });
    return;
  }
  const [start = '', name] = COMPONENT.exec(text) ?? [];
  const layout = name ? { ...inherited(form.global), ...typeOf(name) } : form.global;
  for (let at = start.length; text.slice(at).trim() !== '' && text[at] !== ';'; ) {
    const fail = (reason: string): never => {
      throw new SourceError({ ...position, column: at + 1 }, reason);
    };
    VARIABLE.lastIndex = at;
    const [whole, variable = '', quoted, bare] = VARIABLE.exec(text) ?? fail('expected a variable, or "component:"');
    const column = at + whole.indexOf('=') + (quoted === undefined ? 2 : 3);
    const compile = (format: string) => compileFormat(format, { ...position, column }, environment);
    assign(form, layout, { variable: variable.toLowerCase(), value: quoted ?? bare, compile, fail });
    at += whole.length;
  }
  if (!name) return;
  if (layout.fieldType && layout.fieldType === form.global.fieldType) layout.formatfield ??= form.global.formatfield;
  form.items.push({ name, layout });
}

/** What a line takes over from the global settings above it. */
function inherited(global: Layout): Layout {
  const { component, uppercase, center, leftadjust, compress, split, wrap, compwidth, offset } = global;
  return { component, uppercase, center, leftadjust, compress, split, wrap, compwidth, offset };
}

function typeOf(name: string): Layout {
  if (isAddressField(name) && !/^mail-/i.test(name)) return { fieldType: 'address' };
  return /^(?:resent-)?date$/i.test(name) ? { fieldType: 'date' } : {};
}

interface Assignment {
  variable: string;
  value: string | undefined;
  compile(format: string): Format;
  fail(reason: string): never;
}

function assign(form: MhlForm, layout: Layout, { variable, value, compile, fail }: Assignment): void {
  const text = () => value ?? fail(`"${variable}" needs a value`);
  const number = NUMBERS.find((name) => name === variable);
  const flag = FLAGS.find((name) => name === variable || `no${name}` === variable);
  if (number) {
    const given = Number(text());
    if (!Number.isInteger(given) || Math.abs(given) > LARGEST_NUMBER)
      fail(`"${variable}" needs a number, not "${value}"`);
    layout[number] = given;
  } else if (variable === 'component') Object.assign(layout, { label: text(), component: true });
  else if (variable === 'overflowtext') layout.overflowtext = text();
  else if (variable === 'formatfield') layout.formatfield = compile(text());
  else if (variable === 'formatarg') form.formatArguments.push(compile(text()));
  else if (variable === 'decode') layout.formatfield = compile('%(decode{text})');
  else if (variable === 'addrfield') layout.fieldType = 'address';
  else if (variable === 'datefield') layout.fieldType = 'date';
  else if (flag && value === undefined) layout[flag] = flag === variable;
  else fail(flag ? `"${variable}" takes no value` : `unknown variable "${variable}"`);
}
