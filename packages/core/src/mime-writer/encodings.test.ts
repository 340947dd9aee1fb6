import { isAscii, isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { decodeWords } from 'postal-mime';
import { expect, test } from 'vitest';
import { decodeHeaderText } from '../mime/encoded-words.ts';
import { parseParameterized } from '../mime/parameters.ts';
import { decodeQuotedPrintable } from '../mime/quoted-printable.ts';
import { encodeField, parameterizedField } from './encode-header.ts';
import { encodeContent, survey, withLineEnds } from './transfer-encoding.ts';

const TRIALS = { seed: 1972, numRuns: 200 };
const madeOf = (...pieces: string[]) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 120, size: 'max' });
const latin1 = (content) => Buffer.concat([...content]).toString('latin1');

/** Text of bytes, and the same in chunks that end anywhere. */
const contents = fc
  .tuple(
    fc.oneof(
      madeOf('From ', '\n', '\r', ' ', '\t', '=', 'x'.repeat(25), '\xc3\xa9', '\xf0\x9f\x98\x80', '\xff', '\0', '\x7f'),
      madeOf('a', '\r\n', '\xc3\xa9', '\xf0\x9f\x98\x80'),
      madeOf('From ', 'x', '\xf0'),
    ),
    fc.integer({ min: 1, max: 200 }),
  )
  .map(([text, size]) => {
    const bytes = Uint8Array.from(text, (character) => character.charCodeAt(0));
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
      bytes.subarray(at * size, (at + 1) * size),
    );
    return { text, bytes, chunks };
  });

test("base64 is Node's, in lines of 76", () => {
  const property = fc.property(contents, ({ text, chunks }) => {
    expect(latin1(encodeContent(chunks, 'base64'))).toBe(btoa(text).replace(/.{1,76}/g, '$&\n'));
  });
  fc.assert(property, TRIALS);
});

test('quoted-printable gives the bytes back, in lines that transport and an mbox leave alone', () => {
  const property = fc.property(contents, ({ text, chunks }) => {
    const encoded = latin1(encodeContent(chunks, 'quoted-printable'));
    expect(encoded).not.toMatch(/[^\t\n -~]|.{77}|[ \t]$|^From |=(?![\dA-F]{2}|\n)/m);
    const decoded = decodeQuotedPrintable(Buffer.from(encoded), { isLast: true, localLineEnds: false });
    expect(latin1([decoded])).toBe(text);
  });
  fc.assert(property, TRIALS);
});

test('a survey and a change of line ends do not depend on the chunks', () => {
  const property = fc.property(contents, ({ text, bytes, chunks }) => {
    const longestLine = Math.max(...text.split('\n').map((line) => line.length));
    expect(survey(chunks)).toMatchObject({ isAscii: isAscii(bytes), isUtf8: isUtf8(bytes), longestLine });
    for (const end of ['\n', '\r\n'] as const)
      expect(latin1(withLineEnds(chunks, end))).toBe(text.replace(/\r?\n/g, end));
  });
  fc.assert(property, TRIALS);
});

const words = madeOf('a', 'word', ' ', '_', '=?', '?=', '"', '\\', '%', "'", '*', ';', 'é', '会', '😀');

test('each encoded word is short and holds whole characters', () => {
  const property = fc.property(words, fc.constantFrom('base64', 'quoted', undefined), (middle, encoding) => {
    const text = `é${middle}.`;
    const { value } = encodeField({ name: 'Subject', value: ` ${text}\n` }, encoding);
    expect(`Subject:${value}`).not.toMatch(/[^\n -~]|.{77}/);
    expect(value.trim().split(/\s+/).map(decodeWords).join('')).toBe(text);
  });
  fc.assert(property, TRIALS);
});

test('a long field in ASCII is folded at its spaces, and encoded if it has none', () => {
  for (const text of [`${'a word  '.repeat(200)}.`, 'x'.repeat(2000)]) {
    const { value } = encodeField({ name: 'Subject', value: ` ${text}\n` });
    expect(value).not.toMatch(/.{77}/);
    expect([decodeHeaderText(value), value.includes('=?')]).toEqual([text, !text.includes(' ')]);
  }
});

test('a parameter of any length reads back', () => {
  const property = fc.property(fc.oneof(words, madeOf('some words', '"', '\\', '%41')), (value) => {
    const parameters = [{ name: 'filename', value: `<${value}>` }];
    const field = parameterizedField('Content-Disposition', 'attachment', parameters);
    expect(field.value).not.toMatch(/[^\t\n -~]|.{600}/);
    expect(parseParameterized(field.value).parameters).toMatchObject(parameters);
  });
  fc.assert(property, TRIALS);
});
