import { MailhouseError } from '../errors.ts';

export type Action = 'destroy' | 'file' | 'mmdf' | 'pipe' | 'qpipe' | 'folder';

/** A line of `.maildelivery` (slocal(1)). */
export interface Rule {
  /** A header field, or `source`, `addr`, `default` or `*`. */
  field: string;
  pattern: string;
  action: Action;
  /** A: always; R: always, but it is no delivery; ?: if not delivered yet; N: the same, if the last rule succeeded. */
  result: 'A' | 'R' | '?' | 'N';
  argument: string;
}

/** A comment or an empty line has neither `rule` nor `problem`. */
export interface RuleLine {
  /** As written, without its line end. */
  text: string;
  rule?: Rule;
  problem?: string;
}

const ACTIONS = new Map<string, Action>([
  ['destroy', 'destroy'],
  ['file', 'file'],
  ['mbox', 'file'],
  ['>', 'file'],
  ['mmdf', 'mmdf'],
  ['pipe', 'pipe'],
  ['|', 'pipe'],
  ['qpipe', 'qpipe'],
  ['^', 'qpipe'],
  ['folder', 'folder'],
  ['+', 'folder'],
]);
const RESULTS = ['A', 'R', '?', 'N'] as const;

/** Only a quote that starts a word counts, and only a quote can be escaped. */
const WORD = /"((?:\\"|[^"])*)"?|[^ \t\r\n\f\v,]+/g;

/** Splits a rule, or the command of a `qpipe`, at white space and commas. */
export function splitWords(text: string): string[] {
  return Array.from(text.matchAll(WORD), ([word, quoted]) => quoted?.replaceAll('\\"', '"') ?? word);
}

export function joinWords(words: readonly string[]): string {
  return words.map((word) => (/^$|^#|[\s,"]/.test(word) ? `"${word.replaceAll('"', '\\"')}"` : word)).join(' ');
}

/** Every line, in order, so that `formatRuleFile` gives the file back. Never throws. */
export function parseRuleFile(text: string): RuleLine[] {
  const lines = text.split(/\r\n?|\n/);
  if (lines.at(-1) === '') lines.pop();
  return lines.map(parseLine);
}

export function formatRuleFile(lines: readonly { text: string }[]): string {
  return lines.map(({ text }) => `${text}\n`).join('');
}

function parseLine(text: string): RuleLine {
  if (/^\s*(?:#|$)/.test(text)) return { text };
  if (text.includes('\0')) return { text, problem: 'the line has a NUL byte' };
  const words = splitWords(text);
  const [field = '', pattern = '', actionName = '', resultName = '', argument] = words;
  if (argument === undefined) return { text, problem: `a rule has five fields, and this has ${words.length}` };
  const action = ACTIONS.get(actionName);
  if (!action) return { text, problem: `there is no action called "${actionName}"` };
  // As in nmh, a result that is not known counts as R, which loses nothing.
  const result = RESULTS.find((code) => code === resultName.charAt(0).toUpperCase()) ?? 'R';
  return { text, rule: { field, pattern, action, result, argument } };
}

/** The line for a rule. Throws if the syntax can't express it, so that no text can become a second rule. */
export function ruleLine(rule: Rule): RuleLine {
  const words = [rule.field, rule.pattern, rule.action, rule.result, rule.argument];
  const bad = words.find((word) => /\p{Cc}/u.test(word) || splitWords(joinWords([word, '-']))[0] !== word);
  if (bad !== undefined) throw new MailhouseError('invalid', `${JSON.stringify(bad)} can't be written in a rule`);
  if (!/^[!-9;-~]+$/.test(rule.field)) {
    throw new MailhouseError('invalid', `${JSON.stringify(rule.field)} is not the name of a header field`);
  }
  return parseLine(joinWords(words));
}
