import { expect, test } from 'vitest';
import { bytesSource } from '../message/byte-source.ts';
import { abridge } from './abridge.ts';
import { viewMessage } from './message-view.ts';
import { quotableText } from './quotable-text.ts';

const parts = [`Content-Type: a/b\n\n${'x'.repeat(1e6)}`, '\nThe text.', 'Content-Type: image/png\n\nlogo'];
const text = `Content-Type: multipart/mixed; boundary=b\n\n--b\n${parts.join('\n--b\n')}\n--b--\n`;
const message = bytesSource(new TextEncoder().encode(text));

test('the text and the small parts stay in their places behind a big attachment', () => {
  const abridged = bytesSource(abridge(message, 1000));
  const sizes = Object.fromEntries(viewMessage(abridged).parts.map(({ id, size }) => [id, size]));
  expect(sizes).toMatchObject({ 1: 0, 2: 9, 3: 4 });
  expect(quotableText(abridged)).toBe('The text.\n');
});

test('it is never longer than asked', () => {
  expect(abridge(message, 70)).toHaveLength(70);
});
