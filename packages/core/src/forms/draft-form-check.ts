import { FCC_FIELD, POWERFUL_FIELD } from '../draft/powerful-fields.ts';
import type { Format } from '../format/format.ts';
import type { Instruction } from '../format/machine.ts';
import { followFormat, type Registers } from './text-flow.ts';

/** `near` is text of the form that shows where. */
export type Refuse = (reason: string, near?: string) => never;

/** Where the output stands. In an Fcc, a `/` or a `.` may follow only a letter, so that it never makes a path. */
type At = 'top' | 'header' | 'below-fcc' | 'value' | 'fcc-gap' | 'fcc-word' | 'body';

const PRINTS_VALUE = /^(?:COMPF?|STRF?|STRLITZ?|NUMF?|PUTADDR)$/;
const FIELD_NAME = /^([A-Za-z][\w.-]*)[ \t]*:/;
const isLineStart = (at: At) => at === 'top' || at === 'header' || at === 'below-fcc';

function afterFccText(at: At, text: string, refuse: Refuse): At {
  const whole = (at === 'fcc-word' ? 'a' : ' ') + text;
  if (/[^\p{L}\p{N}_ \t+,./-]|[^\p{L}\p{N}][./]/u.test(whole))
    refuse('Fcc may name only a folder here, not a path', text);
  return /[\p{L}\p{N}]$/u.test(whole) ? 'fcc-word' : 'fcc-gap';
}

/** `text` has no line break. `isEnded` says that one follows. */
function afterText(at: At, text: string, isEnded: boolean, refuse: Refuse): At {
  // Not only at the start of a line: nmh's mhbuild takes each piece of a long line for a line.
  if (at === 'body') return text.includes('#') ? refuse('# could start a directive for mhbuild', text) : at;
  if (at === 'value') return isEnded ? 'header' : at;
  if (!isLineStart(at)) {
    const next = afterFccText(at, text, refuse);
    return isEnded ? 'below-fcc' : next;
  }
  if (isEnded && /^-*$/.test(text)) return 'body';
  if (text === '') return at;
  if (at !== 'top' && /^[ \t]/.test(text))
    return afterText(at === 'header' ? 'value' : 'fcc-gap', text, isEnded, refuse);
  const [label, name = ''] = FIELD_NAME.exec(text) ?? refuse('a header line must start with a name and a colon', text);
  if (POWERFUL_FIELD.test(name)) refuse(`the field ${name} can be written only in the terminal`, label);
  return afterText(FCC_FIELD.test(name) ? 'fcc-gap' : 'value', text.slice(label.length), isEnded, refuse);
}

function afterLiteral(start: At, text: string, refuse: Refuse): At {
  return text
    .split('\n')
    .reduce<At>((at, line, index, all) => afterText(at, line, index < all.length - 1, refuse), start);
}

function afterValue(at: At, { name, component }: Instruction, { str, isFcc }: Registers, refuse: Refuse): At {
  const near = component && `{${component.written}}`;
  const isRaw = name.startsWith('STRLIT') || name === 'PUTADDR';
  if (isRaw && (str === 'loose' || (str === 'field' && name !== 'PUTADDR'))) {
    const near = name === 'PUTADDR' ? 'putaddr' : 'putlit';
    refuse('this could print a line break of the mail; use %(putstr), or %(trim) on a field that is not decoded', near);
  }
  if (isLineStart(at)) refuse('a header line must start with a name and a colon, written out', near);
  if (at !== 'fcc-gap' && at !== 'fcc-word') return at;
  const isSwitch = name === 'COMP' ? component?.name === 'fcc' : /^(?:STR|PUTADDR)$/.test(name) && isFcc;
  return isSwitch ? 'fcc-gap' : refuse('Fcc may hold only folder names and %{fcc} here', near ?? 'cc:');
}

/** Refuses a form that could put in a draft, whatever the mail, something that makes the terminal read or write a file. */
export function checkDraftForm(format: Format, needsBody: boolean, refuse: Refuse): void {
  const ends = followFormat<At>(format, 'top', (instruction, registers, before) => {
    const { name, text = '' } = instruction;
    if (name === 'LS_LIT' && /[#\n]/.test(text)) refuse('%(lit) must not hold a line break or a #', '(lit');
    const isText = name === 'LIT' || name === 'CHAR' || name === 'PUTADDR';
    const at = isText ? afterLiteral(before, text, refuse) : before;
    return PRINTS_VALUE.test(name) ? afterValue(at, instruction, registers, refuse) : at;
  });
  // What a filter prints would otherwise go on with the header.
  if (needsBody && [...ends].some((at) => at !== 'body')) {
    refuse('the header must end with a line of dashes');
  }
}
