import type { MailDate } from '../date/mail-date.ts';
import { MailhouseError } from '../errors.ts';
import { argumentSeconds, parseDateArgument } from './date-argument.ts';
import { compilePattern, type LineMatcher } from './pattern.ts';

/** One switch of a search, by its full name without the first dash: `from`, `lbrace`, or `-reply-to` for a component. */
export interface Term {
  name: string;
  argument?: string;
}

export type Expression =
  | { kind: 'or' | 'and'; left: Expression; right: Expression }
  | { kind: 'not'; operand: Expression }
  | { kind: 'pattern'; scope: 'header' | 'body'; pattern: string; matches: LineMatcher }
  | { kind: 'before' | 'after'; field: string; date: MailDate; seconds: number };

/** Parsing and matching recurse once for each term. */
const MAX_TERMS = 2000;
const DEEPEST = 100;

const invalid = (message: string) => new MailhouseError('invalid', message);

function required(expression: Expression | undefined, role: string): Expression {
  if (!expression) throw invalid(`missing ${role}`);
  return expression;
}

function patternTerm({ name, argument = '' }: Term): Expression {
  const scope = name === 'search' ? 'body' : 'header';
  const pattern = scope === 'body' ? argument : `^${name.replace(/^-/, '')}[ \t]*:.*${argument}`;
  const matches = compilePattern(pattern);
  if (!matches) throw invalid(`pattern error in -${name} ${argument}`);
  return { kind: 'pattern', scope, pattern, matches };
}

/** -not binds tighter than -and, and -and than -or. Undefined, when there is no criterion, selects everything. */
export function parseExpression(terms: readonly Term[], now: number): Expression | undefined {
  if (terms.length > MAX_TERMS) throw new MailhouseError('limit', `a search may have at most ${MAX_TERMS} terms`);
  let at = 0;
  let depth = 0;
  let field = 'date';

  function accept(name: string): boolean {
    if (terms[at]?.name !== name) return false;
    at++;
    return true;
  }

  function dateTerm(kind: 'before' | 'after', text = ''): Expression {
    const date = parseDateArgument(text, kind, now);
    const seconds = date && argumentSeconds(date);
    if (!date || seconds === undefined) throw invalid(`unable to parse -${kind} ${text}`);
    return { kind, field, date, seconds };
  }

  function group(): Expression {
    if (++depth > DEEPEST) throw new MailhouseError('limit', `a search may nest at most ${DEEPEST} braces`);
    const inner = required(disjunction(), 'group');
    depth--;
    if (accept('rbrace')) return inner;
    throw invalid(at < terms.length ? `-${terms[at]?.name} unexpected` : 'missing -rbrace');
  }

  function primary(): Expression | undefined {
    while (accept('datefield')) field = terms[at - 1]?.argument ?? field;
    const term = terms[at];
    if (!term || ['and', 'or', 'not', 'rbrace'].includes(term.name)) return undefined;
    at++;
    if (term.name === 'lbrace') return group();
    return term.name === 'before' || term.name === 'after' ? dateTerm(term.name, term.argument) : patternTerm(term);
  }

  function negation(): Expression | undefined {
    const operand = primary();
    return !operand && accept('not') ? { kind: 'not', operand: required(primary(), 'negation') } : operand;
  }

  function conjunction(): Expression | undefined {
    const left = negation();
    return left && accept('and') ? { kind: 'and', left, right: required(conjunction(), 'conjunctive') } : left;
  }

  function disjunction(): Expression | undefined {
    const left = conjunction();
    return left && accept('or') ? { kind: 'or', left, right: required(disjunction(), 'disjunctive') } : left;
  }

  const expression = disjunction();
  if (at < terms.length) throw invalid(`-${terms[at]?.name} unexpected`);
  return expression;
}
