import { decodeEncodedWords } from '../mime/encoded-words.ts';
import { type DisplayCharset, decoderFor } from '../text/display-charset.ts';

const WORD = String.raw`=\?([^?\s]+)\?[bq]\?[^?\s]*\?=`;
const ONE_WORD = new RegExp(WORD, 'gi');
/** The space between two encoded words is no part of the text (RFC 2047 section 6.2). */
const RUN_OF_WORDS = new RegExp(String.raw`${WORD}(?:\s*${WORD})*`, 'gi');

const knownCharsets = new Set<string>();

/**
 * Decodes RFC 2047 words for a terminal. A word in an unknown character set stays as it is, and a decoded
 * control character becomes a space, so that no line break can enter a header this way.
 */
export function decodeWordsFor(charset: DisplayCharset, text: string): string {
  if (!text.includes('=?')) return text;
  const decode = (words: string) =>
    charset.encode(
      decodeEncodedWords(words)
        .replace(/\p{Cc}/gu, ' ')
        .replaceAll('\ufffd', '?'),
    );
  return text.replace(RUN_OF_WORDS, (run) => {
    if ([...run.matchAll(ONE_WORD)].every((word) => isKnown(word[1] ?? ''))) return decode(run);
    return run.replace(ONE_WORD, (word, label: string) => (isKnown(label) ? decode(word) : word));
  });
}

function isKnown(labelAndLanguage: string): boolean {
  const label = labelAndLanguage.toLowerCase().replace(/\*.*/, '');
  if (!knownCharsets.has(label) && decoderFor(label)) knownCharsets.add(label);
  return knownCharsets.has(label);
}
