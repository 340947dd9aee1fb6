import { isSequenceName } from '../sequences/sequence-name.ts';
import type { Layout } from '../sync/feed.ts';

// A label is kept as a sequence, whose name may hold only ASCII letters and digits. Any other character is written as
// its code in hex between two X, so "Follow up" is FollowX20Xup. A name that MH would refuse or misread, such as 2026,
// gets X0X in front. These spellings are in people's trees, and must always read the same.

const CODE = /X([1-9a-f][\da-f]{1,5})X/g;
/** The second is for a tree whose Sequence-Negation starts with X. */
const GUARD = /^[XY]0X(?=.)/;
/** A letter too is written as its code where it would otherwise open a code or a guard. */
const NEEDS_CODE = /[^A-Za-z\d]|X(?=[1-9a-f][\da-f]{1,5}(?:X|[^A-Za-z\d]))|^[XY](?=0(?:X|[^A-Za-z\d]))/gu;
/** Not empty, on one line, and with no space at either end. */
const LABEL = /^(?!\s)[^\p{Cc}\p{Cs}]+(?<!\s)$/u;

const coded = (label: string) =>
  label.replace(NEEDS_CODE, (character) => `X${character.codePointAt(0)?.toString(16)}X`);

/** The label that a sequence stands for. A name that `spellLabel` would not have written reads as it is. */
export function readLabel(sequence: string): string {
  const body = sequence.replace(GUARD, '');
  const label = body.replace(CODE, (code, hex) => {
    const point = Number.parseInt(hex, 16);
    return point > 0x10ffff ? code : String.fromCodePoint(point);
  });
  return label !== sequence && LABEL.test(label) && coded(label) === body ? label : sequence;
}

type Reserving = Pick<Layout, 'unseen' | 'previous' | 'negation'>;

/** Whether nmh can name the sequence, and neither it nor the app gives it a meaning of its own. */
export function isFreeSequence({ unseen, previous = [], negation }: Reserving, sequence: string): boolean {
  // A sequence file's `Unseen` is taken for `unseen`.
  const isTaken = ['cur', ...unseen, ...previous].some((name) => name.toLowerCase() === sequence.toLowerCase());
  const isNegated = !!negation && sequence.startsWith(negation);
  return isSequenceName(sequence) && sequence !== 'flagged' && !isTaken && !isNegated;
}

/** The sequence that keeps a label. Undefined if the text is empty, has a space at an end, or is not on one line. */
export function spellLabel(layout: Reserving, label: string): string | undefined {
  if (!LABEL.test(label)) return undefined;
  const body = readLabel(label) === label && isSequenceName(label) ? label : coded(label);
  const guard = layout.negation?.startsWith('X') ? 'Y0X' : 'X0X';
  return isFreeSequence(layout, body) ? body : guard + coded(label);
}
