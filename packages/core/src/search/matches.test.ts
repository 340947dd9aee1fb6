import { expect, test } from 'vitest';
import { excerptOf, findMatches } from './matches.ts';
import { parseSearch } from './parse-search.ts';
import { wantedPhrases } from './query.ts';

const phrasesOf = (text) => wantedPhrases(parseSearch(text, { now: 0, timeZone: 'UTC' }).query);

test.each([
  ['koln gruss', 'Grüße aus Ko\u0308ln, nicht Lincoln', ['Grüße', 'Ko\u0308ln']],
  ['"plan" -big', 'A big plan, no planet', ['plan']],
  ['"big plan" plan', 'Big\nplan big', ['Big\nplan']],
  ['会議', '😀 東京の会議は議会で', ['会議']],
])('%s marks its words as they are written', (query, text, marked) => {
  expect(findMatches(text, phrasesOf(query)).map((stretch) => text.slice(...stretch))).toEqual(marked);
});

test('an excerpt is one line from just before the match', () => {
  const text = `${'Some filler words. '.repeat(50)}\nThe needle\n\tis here.`;
  expect(excerptOf(text, phrasesOf('needle'))).toBe('…filler words. The needle is here.');
  expect(excerptOf(text, phrasesOf('thread'))).toBeUndefined();
});
