import { eastAsianWidth } from 'get-east-asian-width';

const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff\ud7b0-\ud7ff]/u;
const UNPRINTABLE = /[\p{Cc}\p{Cn}\p{Cs}]/u;
const SOFT_HYPHEN = 0xad;

const measured = new Map<number, number>();

/** The terminal columns that a code point takes, as wcwidth(3) counts them: 0, 1, 2, or -1 if it can't be printed. */
export function columnsOf(code: number): number {
  if (code >= 0x20 && code < 0x7f) return 1;
  let columns = measured.get(code);
  if (columns === undefined) {
    const character = String.fromCodePoint(code);
    if (UNPRINTABLE.test(character)) columns = -1;
    else columns = ZERO_WIDTH.test(character) && code !== SOFT_HYPHEN ? 0 : eastAsianWidth(code);
    measured.set(code, columns);
  }
  return columns;
}
