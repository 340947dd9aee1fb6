import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeLossless, encodeLossless, mendWindows1252, toReadable } from './lossless.ts';

test('any bytes come back unchanged', () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.string({ unit: 'binary', maxLength: 3 }).map((text) => new TextEncoder().encode(text)),
  );
  const property = fc.property(fc.array(piece), (pieces) => {
    const bytes = Buffer.concat(pieces);
    expect(Buffer.from(encodeLossless(decodeLossless(bytes)))).toEqual(bytes);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each([
  ['UTF-8 beside a stray byte', [0xc3, 0xa9, 0xe9], 'é\udce9'],
  ['an overlong form', [0xc0, 0x80], '\udcc0\udc80'],
  ['an encoded surrogate', [0xed, 0xb2, 0x80], '\udced\udcb2\udc80'],
  ['a byte-order mark', [0xef, 0xbb, 0xbf], '\ufeff'],
])('%s', (_name, bytes, text) => {
  expect(decodeLossless(Uint8Array.from(bytes))).toBe(text);
});

test('stray bytes are read as Windows-1252, and the halves of a pair are left alone', () => {
  expect(toReadable('\udc93caf\udce9\udc94 💀')).toBe('“café” 💀');
  expect(mendWindows1252('\x80 é')).toBe('€ é');
});
