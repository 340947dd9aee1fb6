import { decodeLossless } from '@mailhouse/core/text/lossless';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { growsTooFast } from './growth.fixture.ts';
import { parsers, tolerantly } from './parsers.fixture.ts';
import { trials } from './trials.fixture.ts';

/** Start, repeated piece and end of the texts that once took quadratic time or the whole stack. */
const KNOWN_HARD: Record<string, [string, string, string][]> = {
  sequences: [
    ['', '\r', ':'],
    ['a:', '\n ', ''],
  ],
  profile: [['', '\r', ':']],
  aliases: [
    ['', 'a: a\n', ''],
    ['a:', '\\"', ''],
  ],
  'pick expression': [['', '-lbrace ', '']],
};

test('the measure of growth tells quadratic from linear', () => {
  const spaces = (length: number) => `${' '.repeat(length)}x`;
  expect(growsTooFast((text) => /\s+$/.test(text), spaces)).toBe(true);
  expect(growsTooFast((text) => text.repeat(40).split(''), spaces)).toBe(false);
});

describe.each(Object.entries(parsers))('%s', (name, parser) => {
  const read = (text: string) => tolerantly(() => parser.read(text));
  const word = fc.constantFrom(...parser.words);
  const joined = (piece: fc.Arbitrary<string>, minLength: number, maxLength: number) =>
    fc.array(piece, { minLength, maxLength, size: 'max' }).map((pieces) => pieces.join(''));

  test('any bytes give a result or a typed error', () => {
    const bytes = fc.uint8Array({ maxLength: 8 }).map(decodeLossless);
    const piece = fc.oneof({ arbitrary: word, weight: 8 }, bytes);
    fc.assert(fc.property(joined(piece, 0, 30), read), trials());
  }, 0);

  test('takes about linear time, whatever is repeated', () => {
    const property = fc.property(joined(word, 0, 2), joined(word, 1, 3), joined(word, 0, 2), (start, piece, end) => {
      return !growsTooFast(read, (length) => start + piece.repeat(length / piece.length) + end);
    });
    fc.assert(property, { ...trials(0.1), examples: KNOWN_HARD[name], endOnFailure: true });
  }, 0);
});
