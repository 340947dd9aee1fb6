import { MailhouseError } from '../errors.ts';
import { limits } from '../limits.ts';
import { parseOperators, phraseOf } from './operators.ts';
import { parsePickSyntax } from './pick-syntax.ts';
import { FIELDS, type Moment, type Query, type Search } from './query.ts';

const NOTHING: Query = { kind: 'or', operands: [] };

/** Any text within the limit is a search: what can't be parsed is looked for as plain words. */
export function parseSearch(text: string, moment: Moment): Search {
  if (text.length > limits.searchCharacters) {
    throw new MailhouseError('limit', `a search may have at most ${limits.searchCharacters} characters`);
  }
  try {
    return parsePickSyntax(text, moment.now) ?? { query: parseOperators(text, moment) ?? NOTHING };
  } catch (error) {
    if (!(error instanceof MailhouseError)) throw error;
    const operands = text.split(/\s+/).flatMap((word) => phraseOf(word, FIELDS, false) ?? []);
    return { query: operands.length > 0 ? { kind: 'and', operands } : NOTHING, problem: error.message };
  }
}
