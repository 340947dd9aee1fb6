import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indexableText, placedWords, wordsIn } from './words.ts';

test.each([
  ['Grüße aus KÖLN!', 'grusse aus koln'],
  ['Ko\u0308ln, Łódź, Søren, İSTANBUL', 'koln lodz soren istanbul'],
  ['ΟΔΌΣ οδός', 'οδοσ οδοσ'],
  ['Ｗｉｄｅ ﬁle ｶﾞｽ', 'wide file ガ ス'],
  ['東京の会議room3', '東 京 の 会 議 room3'],
  ['がか 회의', 'が か 회 의'],
  ['soft\u00adhyphen Mailhouse™ kim_lee@example.org', 'softhyphen mailhouse kim lee example org'],
  ['हिन्दी भाषा', 'हिन्दी भाषा'],
])('the words of %s', (text, words) => {
  expect(wordsIn(text).join(' ')).toBe(words);
  expect(placedWords(text).map(({ word }) => word)).toEqual(words.split(' '));
});

test('a tokenizer that knows only ASCII finds the same words in the indexable text', () => {
  const pieces = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string(),
    fc.constantFrom('東京', 'é', 'ｶﾞ', '\u0301', 'ภาษา', '⺀'),
  );
  fc.assert(
    fc.property(fc.array(pieces), (parts) => {
      const text = parts.join('');
      const tokens = indexableText(text).match(/[a-zA-Z0-9\u0080-\uffff]+/g) ?? [];
      expect(tokens.map((token) => token.replace(/[A-Z]/g, (letter) => letter.toLowerCase()))).toEqual(wordsIn(text));
    }),
    { seed: 7, numRuns: 1000 },
  );
});
