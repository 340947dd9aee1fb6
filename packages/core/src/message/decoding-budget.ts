import { limits } from '../limits.ts';
import { decodeHeaderText } from '../mime/encoded-words.ts';
import { characterStart, decodeLossless } from '../text/lossless.ts';
import type { Header } from './header.ts';

const EQUALS = 0x3d;
const QUESTION = 0x3f;
/** What a byte costs. A mark that starts a parameter, a comment, an address or an escape takes longer than a letter. */
const COSTS = new Uint8Array(256).fill(1).fill(2, 0x80);
for (const mark of ';(,') COSTS[mark.charCodeAt(0)] = 48;
// An RFC 2231 value may name a charset, and the first try of an unknown one is slow.
COSTS['*'.charCodeAt(0)] = 96;
for (const mark of '%\\.@<"\' \t\n') COSTS[mark.charCodeAt(0)] = 4;
const FIELD_COST = 32;
const WORD_COST = 256;
/** Its decoder can't be used twice. */
const JAPANESE_WORD_COST = 1024;
const DIGIT_TWO = 0x32;

/** Only `=?iso-2022` has a 2 there, of the labels that are met. */
const wordCost = (bytes: Uint8Array, at: number) => (bytes[at + 6] === DIGIT_TWO ? JAPANESE_WORD_COST : WORD_COST);

/** Bounds the time that goes into making sense of fields, which depends on their shape more than on their length. */
export class DecodingBudget {
  /** Whether anything has been refused. */
  isSpent = false;

  constructor(private left: number) {}

  /** Pays for the bytes from `start` to `end`, as far as it can, and gives where it stopped. */
  take(bytes: Uint8Array, start: number, end: number): number {
    let { left } = this;
    let at = start;
    for (; at < end && left > 0; at++) {
      const byte = bytes[at] ?? 0;
      left -= byte === EQUALS && bytes[at + 1] === QUESTION ? wordCost(bytes, at) : (COSTS[byte] ?? 1);
    }
    this.left = left;
    this.isSpent ||= at < end;
    return at;
  }

  /** A field's value as people read it. One that had to be cut ends in an ellipsis. */
  text(header: Header, index: number, mostBytes = limits.fieldBytes): string {
    const { bytes } = header;
    const [start, end] = [header.valueStart(index), header.valueEnd(index)];
    this.left -= FIELD_COST;
    const paid = this.take(bytes, start, Math.min(end, start + mostBytes));
    if (paid === end) return decodeHeaderText(decodeLossless(bytes, start, end));
    return `${decodeHeaderText(decodeLossless(bytes, start, Math.max(start, characterStart(bytes, paid))))}…`;
  }
}

/** The values of the fields with these names as people read them, as far as `mostBytes` in all and the budget go. */
export function decodedFields(
  header: Header,
  names: readonly string[],
  mostBytes: number,
  budget = new DecodingBudget(limits.decodedFieldBytes / 8),
): string[] {
  const texts: string[] = [];
  let left = mostBytes;
  for (const name of names) {
    for (
      let index = header.find(name);
      index >= 0 && left > 0 && !budget.isSpent;
      index = header.find(name, index + 1)
    ) {
      texts.push(budget.text(header, index, left));
      left -= header.valueEnd(index) - header.valueStart(index);
    }
  }
  return texts;
}
