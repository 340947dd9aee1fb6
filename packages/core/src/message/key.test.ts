import { expect, test } from 'vitest';
import { bytesSource } from './byte-source.ts';
import { readHeader } from './header.ts';
import { messageDigest } from './key.ts';

function digestOf(text: string) {
  const source = bytesSource(new TextEncoder().encode(text));
  return messageDigest(source, readHeader(source));
}

const MESSAGE = 'From: a@example.org\nSubject: One\n\nThe body.\n';

test('is the start of the SHA-256 that the docs describe, and so stays the same in every release', () => {
  // printf '\n\na@example.org\n\n\nOne\n10\nThe body.\n' | sha256sum
  expect(digestOf(MESSAGE)).toBe('68e7f1010eeb3b83c18aa770');
});

test('is unchanged by annotations', () => {
  expect(digestOf(`Replied: today\nSubject: a note\n${MESSAGE}`)).toBe(digestOf(MESSAGE));
  expect(digestOf(MESSAGE.replace('\n\n', '\nX-Note: appended\n\n'))).toBe(digestOf(MESSAGE));
});

test('tells apart messages that differ in a field, in length, or at either end of the body', () => {
  const long = MESSAGE + 'x'.repeat(20_000);
  const variants = [
    long,
    long.replace('One', 'Two'),
    `${long}x`,
    long.replace('body', 'BODY'),
    `${long.slice(0, -1)}y`,
  ];
  expect(new Set(variants.map(digestOf)).size).toBe(variants.length);
});

test('reads only the ends of a big body', () => {
  const whole = bytesSource(new TextEncoder().encode(MESSAGE + 'x'.repeat(1_000_000)));
  let read = 0;
  const counting = {
    size: whole.size,
    read(start, end) {
      read += end - start;
      return whole.read(start, end);
    },
  };
  messageDigest(counting, readHeader(whole));
  expect(read).toBe(4096 + 1024);
});
