import { MailhouseError } from '../errors.ts';
import { startOfDay } from './day.ts';
import { FIELDS, type Field, type Moment, type Query } from './query.ts';
import { bytesIn } from './size.ts';
import { wordsIn } from './words.ts';

const FIELD_OPERATORS = new Map<string, readonly Field[]>([
  ...FIELDS.map((field) => [field, [field]] as const),
  ['to', ['to', 'cc']],
]);
const OPERATORS = [
  ...FIELD_OPERATORS.keys(),
  ...['in', 'folder', 'label', 'tag', 'is', 'has', 'before', 'after', 'larger', 'smaller'],
];

const UNSEEN: Query = { kind: 'sequence', name: 'unseen' };
const STATES = new Map<string, Query>([
  ['unseen', UNSEEN],
  ['unread', UNSEEN],
  ['seen', { kind: 'not', operand: UNSEEN }],
  ['read', { kind: 'not', operand: UNSEEN }],
  ['flagged', { kind: 'sequence', name: 'flagged' }],
  ['starred', { kind: 'sequence', name: 'flagged' }],
  ['replied', { kind: 'replied' }],
]);

/** A sign, an operator, then a bracket, a quotation or a word. Phones type curly quotes. */
export const TOKEN = new RegExp(
  `\\)|(-)?(?:(${OPERATORS.join('|')}):\\s*)?(?:(\\()|["“”„]([^"“”]*)(["“”])?|([^\\s()"“”„]+))|\\S`,
  'gi',
);
/** SQLite's parser has a short stack. */
const MOST_BRACKETS = 5;

const invalid = (reason: string) => new MailhouseError('invalid', reason);

/** Undefined for text without a word. A single letter would be the start of too many. */
export function phraseOf(text: string, fields: readonly Field[], isWhole: boolean): Query | undefined {
  const words = wordsIn(text);
  const last = words.at(-1);
  if (last === undefined) return undefined;
  return { kind: 'phrase', fields, words, isOpenEnded: !isWhole && (last.length > 1 || words.length > 1) };
}

function criterion(operator: string | undefined, value: string, isWhole: boolean, moment: Moment): Query | undefined {
  switch (operator) {
    case 'in':
    case 'folder':
      return { kind: 'folder', name: value.replace(/^\+|\/$/g, '') };
    case 'label':
    case 'tag':
      return { kind: 'label', name: value };
    case 'larger':
    case 'smaller': {
      const bytes = bytesIn(value);
      if (bytes === undefined) throw invalid(`${operator}: takes a size such as 500k or 2M, not “${value}”`);
      return { kind: operator, bytes };
    }
    case 'is':
      return STATES.get(value.toLowerCase()) ?? { kind: 'sequence', name: value };
    case 'has':
      if (value !== '' && 'attachments'.startsWith(value.toLowerCase())) return { kind: 'attachment' };
      throw invalid('has: takes only “attachment”');
    case 'before':
    case 'after': {
      const seconds = startOfDay(value, moment);
      if (seconds === undefined) throw invalid(`${operator}: takes a day such as 2024-03-09, not “${value}”`);
      return { kind: operator, seconds };
    }
    default:
      return phraseOf(value, FIELD_OPERATORS.get(operator ?? '') ?? FIELDS, isWhole);
  }
}

function joined(kind: 'and' | 'or', parts: (Query | undefined)[]): Query | undefined {
  const operands = parts.filter((part) => part !== undefined);
  return operands.length > 1 ? { kind, operands } : operands[0];
}

/**
 * OR binds tighter than the space between terms, as in other mail clients. What is still being typed at the end, such
 * as an open quotation or an operator without its value, is no mistake. Undefined if there is nothing to look for.
 */
export function parseOperators(text: string, moment: Moment): Query | undefined {
  const tokens = [...text.replace(new RegExp(`(?<!\\S)-?(?:${OPERATORS.join('|')}):\\s*$`, 'i'), '').matchAll(TOKEN)];
  let at = 0;
  const next = () => tokens[at]?.[0];

  function term(outer: string | undefined, depth: number): Query | undefined {
    const [written, sign, name, bracket, quoted, closingQuote, word] = tokens[at++] ?? [];
    if (written === 'OR' || written === ')') throw invalid(`“${written}” is out of place`);
    const operator = name?.toLowerCase() ?? outer;
    const value = quoted ?? word;
    let operand: Query | undefined;
    if (bracket) {
      if (depth === MOST_BRACKETS) throw invalid(`brackets may be at most ${MOST_BRACKETS} deep`);
      operand = conjunction(operator, depth + 1);
      at++;
    } else if (value !== undefined) operand = criterion(operator, value, closingQuote !== undefined, moment);
    return sign && operand ? { kind: 'not', operand } : operand;
  }

  function conjunction(operator: string | undefined, depth: number): Query | undefined {
    const all: (Query | undefined)[] = [];
    while (at < tokens.length && !(depth > 0 && next() === ')')) {
      if (next() === 'AND' && all.length > 0) at++;
      const any = [term(operator, depth)];
      while (next() === 'OR') {
        at++;
        any.push(term(operator, depth));
      }
      all.push(joined('or', any));
    }
    return joined('and', all);
  }

  return conjunction(undefined, 0);
}
