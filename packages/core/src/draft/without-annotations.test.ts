import { expect, test } from 'vitest';
import { bytesSource } from '../message/byte-source.ts';
import { withoutAnnotations } from './without-annotations.ts';

const bytes = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));

test('annotations and blind recipients go, wherever they stand, and every other byte stays', () => {
  const head = 'Replied: kim\r\nTo: caf\xe9,\r\n lee\r\nBCC: max,\r\n sam\r\nResent-To: ann\r\nResent: bo\r\n';
  const left = withoutAnnotations(bytesSource(bytes(`${head}\r\nBcc: text\r\n`)));
  expect(left.read(0, left.size)).toEqual(bytes('To: caf\xe9,\r\n lee\r\nResent-To: ann\r\n\r\nBcc: text\r\n'));
});
