import { decodeWords } from 'postal-mime';
import { unfold } from '../message/header.ts';
import { mendWindows1252, toReadable } from '../text/lossless.ts';
import { decodeCharset } from './charset.ts';

const JAPANESE_LABEL = /=\?iso-2022-jp[^?]*\?/gi;
const JAPANESE_WORD = `${JAPANESE_LABEL.source}[bq]\\?[^?]*\\?=`;
const JAPANESE_WORDS = new RegExp(`${JAPANESE_WORD}(?:\\s*${JAPANESE_WORD})*`, 'gi');

/** postal-mime reuses its decoders, which in Chromium puts U+FFFD before each ISO-2022-JP word but the first ever. */
function asUtf8Word(words: string): string {
  // The charset has seven bits, so this label gives its bytes.
  const bytes = new TextEncoder().encode(decodeWords(words.replace(JAPANESE_LABEL, '=?utf-8?')));
  const escaped = encodeURIComponent(decodeCharset(bytes, 'iso-2022-jp'));
  return `=?utf-8?q?${escaped.replaceAll('%', '=').replaceAll('_', '=5F')}?=`;
}

/** Decodes the RFC 2047 words in lossless text. Folds, outer white space and raw bytes stay as they are. */
export function decodeEncodedWords(text: string): string {
  return text.includes('=?') ? mendWindows1252(decodeWords(text.replace(JAPANESE_WORDS, asUtf8Word))) : text;
}

/** A field's value as people read it: one trimmed line of well-formed text. */
export function decodeHeaderText(raw: string): string {
  return decodeEncodedWords(toReadable(unfold(raw)));
}
