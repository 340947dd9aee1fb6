// What a word is. The index, the query and the highlighting all take it from here.

/** Scripts written without spaces. Each character is a word, and what is typed is looked for as a phrase. */
const UNSPACED = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Thai', 'Lao', 'Khmer', 'Myanmar']
  .map((script) => `\\p{Script=${script}}`)
  .join('')
  .concat('\\u30fc');
const WORD_CHARACTER = '[\\p{L}\\p{N}\\p{M}]';
const WORD = new RegExp(`(?=${WORD_CHARACTER})[${UNSPACED}]|(?:(?![${UNSPACED}])${WORD_CHARACTER}){1,1000}`, 'gu');
const NOT_ASCII = /[^\0-\x7f]/;

/** Accents, Hebrew and Arabic vowel points, and what is invisible. The marks of other scripts tell words apart. */
const IGNORED = /[\u0300-\u036f]|[\u05b0-\u05bd]|[\u064b-\u0652]|(?!\u200b)\p{Default_Ignorable_Code_Point}/gu;
/** Letters that Unicode does not take apart. */
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ħ: 'h',
  ı: 'i',
  ς: 'σ',
};
const SPECIAL_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'g');

/** Without case, accents, or the difference between wide and narrow forms. */
export function fold(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  return (
    text
      // A sign such as ™ would otherwise become letters of the word before it, and one Arabic ligature 18 of them.
      .replace(/(?:(?![\0-\x7f])[\p{S}\ufdfa\ufdfb]){1,1000}/gu, ' ')
      // Normalising takes time as the square of a run of marks.
      .replace(/[\p{M}\uff9e\uff9f]{30}/gu, '$& ')
      .normalize('NFKD')
      .toLowerCase()
      .replace(IGNORED, '')
      .replace(SPECIAL_LETTER, (letter) => PLAIN_LETTERS[letter] ?? letter)
      .normalize('NFC')
  );
}

export function wordsIn(text: string): string[] {
  return fold(text).match(WORD) ?? [];
}

const SEPARATORS = /[^\0-\x7f\p{L}\p{N}\p{M}]+/gu;
const UNSPACED_CHARACTER = new RegExp(`[${UNSPACED}]`, 'gu');

/** Text in which a tokenizer that knows only ASCII finds the words of `wordsIn`. Most mail needs no work. */
export function indexableText(text: string): string {
  if (!NOT_ASCII.test(text)) return text;
  return fold(text).replace(SEPARATORS, ' ').replace(UNSPACED_CHARACTER, ' $& ');
}

export interface PlacedWord {
  word: string;
  start: number;
  end: number;
}

/** A word as written, with the marks and the invisible characters that folding will join to it or drop. */
const WRITTEN_WORD = new RegExp(
  `(?=${WORD_CHARACTER})[${UNSPACED}][\\u3099\\u309a\\uff9e\\uff9f\\u1160-\\u11ff]{0,4}|` +
    `(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}\\u00ad\\u200c\\u200d]){1,1000}`,
  'gu',
);

/** The words of a text, each with where it stands. */
export function placedWords(text: string): PlacedWord[] {
  const placed: PlacedWord[] = [];
  for (const { 0: written, index: start } of text.matchAll(WRITTEN_WORD)) {
    const words = NOT_ASCII.test(written) ? wordsIn(written) : [written.toLowerCase()];
    for (const word of words) placed.push({ word, start, end: start + written.length });
  }
  return placed;
}
