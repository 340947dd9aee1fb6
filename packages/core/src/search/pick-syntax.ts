import { MailhouseError } from '../errors.ts';
import { parseExpression, type Term } from '../pick/expression.ts';
import type { Search } from './query.ts';

const CRITERIA = ['cc', 'date', 'from', 'search', 'subject', 'to', 'after', 'before', 'datefield'];
const CONNECTIVES = ['and', 'or', 'not', 'lbrace', 'rbrace'];
/** As a shell splits a line, but a backslash stays, for the pattern. */
export const WORD = /["“]([^"”]*)["”]?|['‘]([^'’]*)['’]?|\S+/g;

/** The switch that a word names. As in the terminal it may be cut short, but not to what could be a word to leave out. */
function switchOf(word: string): string | undefined {
  if (/^--[\w-]+$/.test(word)) return word.slice(1);
  if (!word.startsWith('-')) return undefined;
  const names = [...CRITERIA, ...CONNECTIVES];
  const typed = word.slice(1);
  return names.find((name) => name === typed) ?? names.find((name) => typed.length > 3 && name.startsWith(typed));
}

function wordsOf(text: string): string[] {
  const words = [...text.matchAll(WORD)].map(([bare, double, single]) => double ?? single ?? bare);
  return words[0] === 'pick' ? words.slice(1) : words;
}

/** Whether the text starts as a `pick` line does: `[pick] [+folder] -switch`. */
export function isPickSyntax(text: string): boolean {
  const [first = '', second = ''] = wordsOf(text);
  return switchOf(first.startsWith('+') ? second : first) !== undefined;
}

/** Undefined for text that is no `pick` line. */
export function parsePickSyntax(text: string, now: number): Search | undefined {
  if (!isPickSyntax(text)) return undefined;
  const words = wordsOf(text);
  const terms: Term[] = [];
  let folder: string | undefined;
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const name = switchOf(word);
    if (word.startsWith('+')) folder = word.slice(1);
    else if (!name) throw new MailhouseError('invalid', `“${word}” is not one of pick’s criteria`);
    else if (CONNECTIVES.includes(name)) terms.push({ name });
    else if (words.length > 0) terms.push({ name, argument: words.shift() });
    else throw new MailhouseError('invalid', `${word} lacks its argument`);
  }
  const query: Search['query'] = folder ? { kind: 'folder', name: folder } : { kind: 'and', operands: [] };
  return { query, pick: parseExpression(terms, now) };
}
