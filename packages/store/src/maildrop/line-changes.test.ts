import fc from 'fast-check';
import { expect, test } from 'vitest';
import { quoteFromLines, unquoteFromLines, withLineFeeds } from './line-changes.ts';

const pieces = fc.array(fc.constantFrom('From ', 'Fr', 'om ', '>', '>'.repeat(9), '\n', '\r', 'x', '\xff', ''), {
  maxLength: 30,
});
const joined = (chunks: Iterable<Uint8Array>) => Buffer.concat([...chunks]).toString('latin1');

test('gives the same wherever the chunks end', () => {
  fc.assert(
    fc.property(pieces, (texts) => {
      const chunks = texts.map((text) => Buffer.from(text, 'latin1'));
      const text = texts.join('');
      expect(joined(withLineFeeds(chunks))).toBe(text.replaceAll('\r\n', '\n'));
      expect(joined(quoteFromLines(chunks))).toBe(text.replace(/(?<=^|\n)(?=>*From )/g, '>'));
      expect(joined(unquoteFromLines(quoteFromLines(chunks)))).toBe(text);
    }),
    { numRuns: 2000 },
  );
});
