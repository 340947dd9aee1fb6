import fc from 'fast-check';
import { expect, test } from 'vitest';
import { finish } from '../steps.ts';
import { compilePattern } from './pattern.ts';

const isMatched = (pattern, lines) => finish(compilePattern(pattern)(lines));

test.each([
  ['kim', 'KIM', true],
  ['Kim', 'kim', false],
  ['émile', 'ÉMILE', true],
  ['^.$', '😀', true],
  ['[à-ÿ]', 'é', true],
  ['[^a-z]', 'aZ', false],
  ['a.*b', 'a\nb', false],
  ['a[^x]b', 'a\nb', false],
  ['^b$', 'a\nb\nc', true],
  ['^$', 'a\n', false],
  ['^$', 'a\n\nb\n', true],
  ['(a|b)+?', '(a|b)+?', true],
  ['**a', '*a', false],
  ['*a^$b', '*a^$b', true],
  ['[]\\]', '\\', true],
  ['', '', false],
])('%j on %j is %s', (pattern, lines, isMatch) => {
  expect(isMatched(pattern, lines)).toBe(isMatch);
});

test.each(['[a', '[]', '[^]', 'a\\'])('%j is no pattern', (pattern) => {
  expect(compilePattern(pattern)).toBeUndefined();
});

test('a pattern that would make a backtracking engine run for ever still ends', () => {
  expect(isMatched(`${'a*'.repeat(40)}a.*b.*a`, `${'a'.repeat(20_000)}b`)).toBe(false);
});

test('a very long pattern matches', () => {
  expect(isMatched('ab'.repeat(1000), `x${'AB'.repeat(1000)}`)).toBe(true);
});

test("it agrees with JavaScript's engine where the two languages meet", () => {
  const atom = fc.tuple(fc.constantFrom('a', 'b', '.', '[ab]', '[^a]'), fc.constantFrom('', '', '*'));
  const pattern = fc
    .tuple(fc.constantFrom('', '^'), fc.array(atom, { maxLength: 6 }), fc.constantFrom('', '$'))
    .map((pieces) => pieces.flat(2).join(''));
  const lines = fc.array(fc.string({ unit: fc.constantFrom('a', 'b', 'A', 'c'), maxLength: 6 }), { maxLength: 4 });
  const property = fc.property(pattern, lines, (source, texts) => {
    const expected = texts.some((text) => new RegExp(source, 'i').test(text));
    expect(isMatched(source, texts.map((text) => `${text}\n`).join(''))).toBe(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test('a slow pattern pauses within a long line', () => {
  const pauses = [...compilePattern(`${'a*'.repeat(99)}b$`)(`${'a'.repeat(10_000)}ba`)];
  expect(pauses.length).toBeGreaterThanOrEqual(10);
});
