import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { limits } from '../limits.ts';
import { encodeLossless } from '../text/lossless.ts';
import { bytesSource } from './byte-source.ts';
import { fieldValue, fieldValues, readHeader } from './header.ts';

function read(text: string) {
  const bytes = encodeLossless(text);
  const header = readHeader(bytesSource(bytes));
  const body = Buffer.from(bytes.subarray(header.bodyStart)).toString();
  return { header, names: header.fields.map((field) => field.name), body, warning: header.warning };
}

describe('a header as people have it', () => {
  test.each([
    ['LF', 'To: a\nSubject: one\n two\n\nbody\n'],
    ['CRLF', 'To: a\r\nSubject: one\r\n two\r\n\r\nbody\n'],
    ['a byte-order mark', '\ufeffTo: a\nSubject: one\n two\n\nbody\n'],
    ['an envelope line', 'From a@b Mon Jan  1 00:00:00 2001\nTo: a\nSubject: one\n two\n\nbody\n'],
    ['an envelope line under an annotation', 'To: a\nFrom a@b Mon Jan  1 00:00:00 2001\nSubject: one\n two\n\nbody\n'],
    ["a draft's dashes", 'To: a\nSubject: one\n two\n--------\nbody\n'],
    ['space before the colon', 'To\t: a\nSubject : one\n two\n\nbody\n'],
  ])('%s', (_name, text) => {
    const { header, names, body, warning } = read(text);
    expect({ names, body, warning }).toEqual({ names: ['To', 'Subject'], body: 'body\n', warning: undefined });
    expect(fieldValue(header, 'SUBJECT')).toBe('one two');
  });
});

test('repeated fields keep their order and their raw values', () => {
  expect(fieldValues(read('A: 1\nB: 2\na:3\n\tx\n\n').header, 'a')).toEqual([' 1\n', '3\n\tx\n']);
});

test('a stray line is passed over when the header plainly goes on', () => {
  expect(read('To: a\nstray words\nSubject: b\n\nbody')).toMatchObject({
    names: ['To', 'Subject'],
    body: 'body',
    warning: 'line 2 of the header is not a field',
  });
});

test('otherwise a stray line starts the body', () => {
  expect(read('To: a\nDear Kim,\nnote: b\n\nbye')).toMatchObject({
    names: ['To'],
    body: 'Dear Kim,\nnote: b\n\nbye',
    warning: 'no empty line ends the header',
  });
  expect(read('just words\n')).toMatchObject({ names: [], body: 'just words\n', warning: 'there is no header' });
});

test('text that no mail system writes is named', () => {
  expect(read('To: a\rSubject: b\r\rbody\r').warning).toBe('lines end with CR alone');
  expect(read('\udcff\udcfeT\0o\0:\0').warning).toBe('the file is in UTF-16, which mail may not be');
});

test('a header may be all there is, with or without a line end', () => {
  expect(read('To: a')).toMatchObject({ names: ['To'], body: '', warning: undefined });
  expect(read('')).toMatchObject({ names: [], body: '', warning: undefined });
});

test('the limit on its size is met exactly', () => {
  const ofSize = (size: number) => `To: a\nX: ${'x'.repeat(size - 11)}\n\nbody`;
  expect(read(ofSize(limits.headerBytes))).toMatchObject({ names: ['To', 'X'], body: 'body', warning: undefined });
  expect(read(ofSize(limits.headerBytes + 1)).warning).toBe(
    'the header is longer than the limit of 2097152 bytes (MAILHOUSE_MAX_HEADER_BYTES)',
  );
});

test('the offsets of a field give back its bytes, whatever they are', () => {
  const value = fc.uint8Array({ maxLength: 3000 }).map((bytes) => bytes.map((byte) => (byte === 0x0a ? 0xe9 : byte)));
  const property = fc.property(fc.array(value, { maxLength: 12 }), (values) => {
    const lines = values.map((bytes, i) => Buffer.concat([Buffer.from(`F${i}:é`), bytes, Buffer.from('\n')]));
    const message = Buffer.concat([...lines, Buffer.from('\nbody')]);
    const { fields, bodyStart } = readHeader(bytesSource(message));
    expect(fields.map(({ start, end }) => message.subarray(start, end))).toEqual(lines);
    expect(fields.map((field) => Buffer.from(encodeLossless(`${field.name}:${field.value}`)))).toEqual(lines);
    expect(bodyStart).toBe(message.length - 4);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
