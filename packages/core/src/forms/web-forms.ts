import { MailhouseError, SourceError } from '../errors.ts';
import { compileFormat, type Format } from '../format/format.ts';
import type { FormatEnvironment } from '../format/machine.ts';
import { parseMhlForm } from '../mhl/form.ts';
import { UTF8 } from '../text/display-charset.ts';
import { checkDraftForm, type Refuse } from './draft-form-check.ts';

// The forms that a browser may store. The terminal runs them later, so they must be unable to do it harm.

export type FormKind = 'scan' | 'mhl' | 'draft';

const SUFFIX = String.raw`(?:\.[A-Za-z\d][\w-]{0,39})`;
const NAMES: [FormKind, RegExp][] = [
  ['scan', new RegExp(`^scan${SUFFIX}$`)],
  ['mhl', new RegExp(`^mhl${SUFFIX}$`)],
  ['draft', new RegExp(`^(?:components|(?:repl|replgroup|forw|dist)comps)${SUFFIX}?$`)],
];

/** Undefined if a browser may not store a file of that name. */
export function formKind(name: string): FormKind | undefined {
  return NAMES.find(([, pattern]) => pattern.test(name))?.[0];
}

/** Every value that could be anything is something here, and there is no `getenv`. */
const ANY_SURROUNDINGS: FormatEnvironment = {
  identity: { user: 'x', host: 'x', name: 'x', localMailbox: 'x', ownAddresses: [] },
  now: 0,
  charset: UTF8,
  profile: { get: () => 'x' },
};

/** The words are those of fields that a filter could add to a header that was left open. */
const LOOKS_LIKE_FIELD = /^\s*(?:attach|forward|fcc|nmh-\S*)\s*(?::|$)/im;

/** An escape or an encoded word can stand for a character that every other check would miss. */
function checkDisguises({ instructions }: Format, refuse: Refuse): void {
  if (instructions.some(({ text = '' }) => /[^\P{Cc}\t\n]/u.test(text))) {
    refuse('the only escapes for a control character here are \\n and \\t', '\\');
  }
  const isSuspect = instructions.some(({ name, text }) => name === 'LS_LIT' && text?.includes('?'));
  if (isSuspect && instructions.some(({ name }) => name === 'LS_DECODE')) {
    refuse('a form that decodes must have no ? in a %(lit)', '(lit');
  }
}

function checkMhlForm(name: string, text: string, refuse: Refuse): void {
  const { global, items, formatArguments } = parseMhlForm(text, name, ANY_SURROUNDINGS);
  const layouts = [global, ...items.map(({ layout }) => layout)];
  if (formatArguments.length > 0) refuse('formatarg is for the formatproc, a program', 'formatarg');
  if (layouts.some(({ format }) => format))
    refuse('"format" pipes the body through a program', /\bformat\b/i.exec(text)?.[0]);
  const formats = layouts.flatMap(({ formatfield }) => formatfield ?? []);
  const instructions = formats.flatMap((format) => format.instructions);
  if (instructions.some((each) => each.name === 'LS_CFIND'))
    refuse('%(profile) works only in the terminal', '(profile');
  const printed = [
    ...items.map((item) => ('text' in item ? item.text : item.name.replace(/^[\w-]+$/, ''))),
    ...layouts.flatMap(({ label, overflowtext }) => [label, overflowtext]),
    ...instructions.map((instruction) => instruction.text),
  ];
  for (const piece of printed) {
    // As a filter its output is the body of a draft, and wrapping can bring any character to the start of a line.
    if (piece?.includes('#')) refuse('# could start a directive for mhbuild', piece);
    if (piece && LOOKS_LIKE_FIELD.test(piece)) refuse('this could be taken for a field of a draft', piece);
  }
  for (const format of formats) checkDisguises(format, refuse);
}

/** Throws unless a browser may store `text` under `name`. A fault of the text is a SourceError. */
export function checkWebForm(name: string, text: string | undefined): void {
  const kind = formKind(name);
  if (!kind) {
    const names = 'scan.NAME, mhl.NAME, components, replcomps, replgroupcomps, forwcomps or distcomps';
    throw new MailhouseError('refused', `A form is called ${names}; the last five may have a .NAME too.`);
  }
  if (text === undefined) return;
  const refuse: Refuse = (reason, near) => {
    const at = near ? text.indexOf(near) : -1;
    const lines = (at < 0 ? text.trimEnd() : text.slice(0, at)).split('\n');
    throw new SourceError({ file: name, line: lines.length, column: [...(lines.at(-1) ?? '')].length + 1 }, reason);
  };
  const [control] = /[^\P{Cc}\t\n\r]|\r(?!\n)|^#!/u.exec(text) ?? [];
  if (control) refuse(control === '#!' ? 'a form must not start as a script does' : 'a control character', control);
  if (kind === 'mhl') {
    checkMhlForm(name, text, refuse);
    return;
  }
  const format = compileFormat(text, name, ANY_SURROUNDINGS);
  checkDisguises(format, refuse);
  if (kind === 'draft') checkDraftForm(format, !name.startsWith('distcomps'), refuse);
}
