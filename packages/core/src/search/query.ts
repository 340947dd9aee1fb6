import type { Expression } from '../pick/expression.ts';

export const FIELDS = ['from', 'to', 'cc', 'subject', 'filename', 'body'] as const;
export type Field = (typeof FIELDS)[number];

/** The words of a message, field by field. */
export type SearchedText = Record<Field, string>;

/** Words that follow one another in one field. */
export interface Phrase {
  kind: 'phrase';
  fields: readonly Field[];
  /** Folded, and at least one. */
  words: string[];
  /** Whether the last may be the start of a longer word. */
  isOpenEnded: boolean;
}

export type Query =
  /** With no operand, `and` matches everything. */
  | { kind: 'and' | 'or'; operands: Query[] }
  | { kind: 'not'; operand: Query }
  | Phrase
  | { kind: 'folder'; name: string }
  /** `unseen` stands for whatever the profile calls that sequence. */
  | { kind: 'sequence'; name: string }
  /** As it was typed, in any case, or by the name of its sequence. */
  | { kind: 'label'; name: string }
  /** Neither includes the size itself. */
  | { kind: 'larger' | 'smaller'; bytes: number }
  | { kind: 'attachment' | 'replied' }
  /** `after` includes the moment itself. */
  | { kind: 'before' | 'after'; seconds: number };

/** What was typed, as it was understood. */
export interface Search {
  query: Query;
  /** Of a search in pick's syntax: what the messages that `query` gives must match too. */
  pick?: Expression;
  /** Why it is searched as plain words. */
  problem?: string;
}

/** When and where a search was typed, which decides what its dates mean. */
export interface Moment {
  /** Seconds since 1970. */
  now: number;
  timeZone: string;
}

/** The phrases that a hit may hold, as against those that it must lack. */
export function wantedPhrases(query: Query, isWanted = true): Phrase[] {
  if (query.kind === 'phrase') return isWanted ? [query] : [];
  if (query.kind === 'not') return wantedPhrases(query.operand, !isWanted);
  return 'operands' in query ? query.operands.flatMap((operand) => wantedPhrases(operand, isWanted)) : [];
}
