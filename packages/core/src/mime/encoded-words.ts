import { decodeWords } from 'postal-mime';
import { unfold } from '../message/header.ts';
import { mendWindows1252, toReadable } from '../text/lossless.ts';

/** Decodes the RFC 2047 words in lossless text. Folds, outer white space and raw bytes stay as they are. */
export function decodeEncodedWords(text: string): string {
  return text.includes('=?') ? mendWindows1252(decodeWords(text)) : text;
}

/** A field's value as people read it: one trimmed line of well-formed text. */
export function decodeHeaderText(raw: string): string {
  return decodeEncodedWords(toReadable(unfold(raw)));
}
