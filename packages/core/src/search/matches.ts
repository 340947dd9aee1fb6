import type { Phrase } from './query.ts';
import { fold, placedWords } from './words.ts';

/** Past this, a text is not worth the time that highlighting takes. */
const MOST_CHARACTERS = 100_000;
const EXCERPT_LEAD = 20;
const EXCERPT_LENGTH = 200;

/** Whether the phrase starts at the word `at`. */
export function phraseStandsAt({ words: wanted, isOpenEnded }: Phrase, words: readonly string[], at: number): boolean {
  return wanted.every((word, index) =>
    isOpenEnded && index === wanted.length - 1 ? words[at + index]?.startsWith(word) : words[at + index] === word,
  );
}

/** Where the phrases stand in a text: starts and ends, in order, and never overlapping. */
export function findMatches(text: string, phrases: readonly Phrase[]): [number, number][] {
  const start = text.slice(0, MOST_CHARACTERS);
  const folded = fold(start);
  const likely = phrases.filter(({ words }) => words.every((word) => folded.includes(word)));
  if (likely.length === 0) return [];

  const placed = placedWords(start);
  const words = placed.map(({ word }) => word);
  const stretches: [number, number][] = [];
  for (const [at, first] of placed.entries()) {
    for (const phrase of likely) {
      if (!phraseStandsAt(phrase, words, at)) continue;
      const end = placed[at + phrase.words.length - 1]?.end ?? first.end;
      const previous = stretches.at(-1);
      if (previous && first.start <= previous[1]) previous[1] = Math.max(previous[1], end);
      else stretches.push([first.start, end]);
    }
  }
  return stretches;
}

/** Most matches are written as they are typed. Then only their line has to be cut into words. */
function quickMatch(text: string, phrases: readonly Phrase[]): number | undefined {
  const lower = text.slice(0, MOST_CHARACTERS).toLowerCase();
  const at = Math.min(...phrases.map(({ words }) => lower.indexOf(words[0] ?? '')).filter((at) => at >= 0));
  if (at === Infinity) return undefined;
  const from = text.lastIndexOf('\n', at) + 1;
  const [start] = findMatches(text.slice(from, text.indexOf('\n', at) + 1 || text.length), phrases)[0] ?? [];
  return start === undefined ? undefined : from + start;
}

/** One line of a text from just before its first match. */
export function excerptOf(text: string, phrases: readonly Phrase[]): string | undefined {
  const start = quickMatch(text, phrases) ?? findMatches(text, phrases)[0]?.[0];
  if (start === undefined) return undefined;
  const lead = text.slice(Math.max(0, start - EXCERPT_LEAD), start);
  const shown = start > EXCERPT_LEAD ? `…${lead.replace(/^\S*\s|^[\udc00-\udfff]/u, '')}` : lead;
  return (shown + text.slice(start, start + EXCERPT_LENGTH))
    .replace(/[\s\p{Cc}\p{Bidi_Control}]+/gu, ' ')
    .replace(/[\ud800-\udbff]$/u, '')
    .trim();
}
