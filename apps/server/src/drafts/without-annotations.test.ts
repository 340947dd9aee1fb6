import { bytesSource } from '@mailhouse/core/message/byte-source';
import { expect, test } from 'vitest';
import { withoutAnnotations } from './without-annotations.ts';

test('annotations and blind recipients go, and every other byte stays', () => {
  const text = 'Replied: kim\r\nTo: caf\xe9,\r\n lee\r\nBCC: max,\r\n sam\r\nSubject: a\r\n\r\nBcc: text\r\n';
  const left = withoutAnnotations(bytesSource(Buffer.from(text, 'latin1')));
  expect(Buffer.from(left.read(0, left.size)).toString('latin1')).toBe(
    'To: caf\xe9,\r\n lee\r\nSubject: a\r\n\r\nBcc: text\r\n',
  );
});
