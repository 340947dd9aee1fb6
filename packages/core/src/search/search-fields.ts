import { TOKEN } from './operators.ts';
import { bytesIn } from './size.ts';

/** A search as a form holds it. Days are as in 2024-03-09, and sizes are in megabytes. */
export const NO_FIELDS = {
  from: '',
  to: '',
  subject: '',
  folder: '',
  label: '',
  hasAttachment: false,
  isUnread: false,
  after: '',
  before: '',
  larger: '',
  smaller: '',
  /** The rest of the search, in its own syntax. */
  words: '',
};

export type SearchFields = typeof NO_FIELDS;

const QUOTES = /["“”„]/g;
const ONE_WORD = /^(?!-)[^\s()"“”„]+$/;
/** Words that mean the same inside brackets as outside: no sign, no operator, no OR. */
const PLAIN_WORDS = /^(?!.*\b(?:OR|AND)\b)[^\s()"“”„:-][^\s()"“”„:]*(?: [^\s()"“”„:-][^\s()"“”„:]*)+$/;
const QUOTATION = /^"[^"“”„]+"$/;
const DAY = /^[12]\d{3}-\d\d-\d\d$/;
const MEGABYTE = 1e6;

const quoted = (text: string) => `"${text.replace(QUOTES, '')}"`;
const asSize = (megabytes: string) => `${Math.round(Number(megabytes) * MEGABYTE) / MEGABYTE}M`;
const asName = (text: string) => (ONE_WORD.test(text) ? text : quoted(text));

/** Each word has to be there, in any order, unless the text is a quotation. */
function asWords(text: string): string {
  if (ONE_WORD.test(text) || QUOTATION.test(text)) return text;
  return PLAIN_WORDS.test(text) ? `(${text})` : quoted(text);
}

export function writeSearch(fields: SearchFields): string {
  const term = (operator: string, text: string, write = (value: string) => value) =>
    text.replace(QUOTES, '').trim() && `${operator}:${write(text.trim())}`;
  return [
    term('from', fields.from, asWords),
    term('to', fields.to, asWords),
    term('subject', fields.subject, asWords),
    term('in', fields.folder, asName),
    term('label', fields.label, asName),
    fields.hasAttachment && 'has:attachment',
    fields.isUnread && 'is:unread',
    term('after', fields.after),
    term('before', fields.before),
    term('larger', fields.larger, asSize),
    term('smaller', fields.smaller, asSize),
    fields.words.trim(),
  ]
    .filter(Boolean)
    .join(' ');
}

/** The search cut into its terms, as they are written. A bracket and all inside it are one. */
function termsOf(text: string): string[] {
  const starts: number[] = [];
  let depth = 0;
  for (const { 0: written, 3: bracket, index } of text.matchAll(TOKEN)) {
    if (depth === 0) starts.push(index);
    if (bracket) depth++;
    else if (written === ')' && depth > 0) depth--;
  }
  return starts.map((start, at) => text.slice(start, starts[at + 1]));
}

/** What a term puts in the form, if the form can say just that. */
function fieldFor(term: string): Partial<SearchFields> | undefined {
  const [, written = '', value = ''] = /^([a-z]+):\s*(.+)$/is.exec(term) ?? [];
  const operator = written.toLowerCase();
  const name = QUOTATION.test(value) ? value.slice(1, -1) : ONE_WORD.test(value) && value;
  switch (operator) {
    case 'from':
    case 'to':
    case 'subject': {
      const text = /^\((.*)\)$/.exec(value)?.[1] ?? value;
      return asWords(text) === value ? { [operator]: text } : undefined;
    }
    case 'in':
    case 'folder':
      return name ? { folder: name } : undefined;
    case 'label':
    case 'tag':
      return name ? { label: name } : undefined;
    case 'has':
      return /^attachments?$/i.test(value) ? { hasAttachment: true } : undefined;
    case 'is':
      return /^un(?:read|seen)$/i.test(value) ? { isUnread: true } : undefined;
    case 'after':
    case 'before':
      return DAY.test(value) ? { [operator]: value } : undefined;
    case 'larger':
    case 'smaller': {
      const bytes = bytesIn(value);
      return bytes === undefined ? undefined : { [operator]: String(bytes / MEGABYTE) };
    }
    default:
      return undefined;
  }
}

/** Whatever the other fields can't hold stays among the words, so that writing the form back finds the same. */
export function readSearch(text: string): SearchFields {
  const terms = termsOf(text);
  const isJoint = (at: number) => /^(?:OR|AND)$/.test(terms[at]?.trim() ?? '');
  const taken: Partial<SearchFields> = {};
  const rest: string[] = [];
  for (const [at, term] of terms.entries()) {
    const field = isJoint(at - 1) || isJoint(at + 1) ? undefined : fieldFor(term.trim());
    if (field && Object.keys(field).every((name) => !(name in taken))) Object.assign(taken, field);
    else rest.push(term);
  }
  return { ...NO_FIELDS, ...taken, words: rest.join('').trim() };
}
