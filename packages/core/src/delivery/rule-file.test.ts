import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MailhouseError } from '../errors.ts';
import { formatRuleFile, parseRuleFile, ruleLine } from './rule-file.ts';

test('keeps comments, layout and lines that it does not know', () => {
  const text = '# mine\n\nTo ,  "a, \\"b\\""\t> a box  ignored\n  # too\nshort line\n* - bounce A x\n* - > A a\0\n';
  const lines = parseRuleFile(text);
  expect(formatRuleFile(lines)).toBe(text);
  expect(lines.map(({ rule, problem }) => rule ?? problem)).toEqual([
    undefined,
    undefined,
    { field: 'To', pattern: 'a, "b"', action: 'file', result: 'A', argument: 'box' },
    undefined,
    'a rule has five fields, and this has 2',
    'there is no action called "bounce"',
    'the line has a NUL byte',
  ]);
});

test.each(['\r\n', '\r'])('reads lines that end in %j', (end) => {
  const lines = parseRuleFile(`# c${end}* - + ? a${end}* - + N "b"`);
  expect(lines.map(({ rule }) => rule?.argument)).toEqual([undefined, 'a', 'b']);
});

test('writes any text as one rule that reads back the same, or refuses', () => {
  const word = fc.string({ unit: fc.constantFrom(...'a #,"\\\né') });
  fc.assert(
    fc.property(fc.constantFrom('#x', 'To'), word, word, (field, pattern, argument) => {
      const rule = { field, pattern, action: 'folder', result: '?', argument } as const;
      if (/\n|\\$/.test(pattern) || /\n|\\$/.test(argument)) {
        try {
          ruleLine(rule);
        } catch (error) {
          expect(error).toBeInstanceOf(MailhouseError);
          return;
        }
      }
      expect(parseRuleFile(formatRuleFile([ruleLine(rule)])).map((line) => line.rule)).toEqual([rule]);
    }),
    { numRuns: 1000 },
  );
});
