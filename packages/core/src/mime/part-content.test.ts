import fc from 'fast-check';
import { expect, test } from 'vitest';
import { base64Leaf, leaf, mail } from './mail.fixture.ts';
import { type ContentOptions, partContent, partSize } from './part-content.ts';
import { readPartTree } from './part-tree.ts';

function content(text: string, options?: ContentOptions): Buffer {
  const source = mail(text);
  const bytes = Buffer.concat([...partContent(source, readPartTree(source), options)]);
  expect(partSize(source, readPartTree(source), options)).toBe(bytes.length);
  return bytes;
}

const encoded = (encoding: string, body: string) => leaf('text/plain', body, `Content-Transfer-Encoding: ${encoding}`);

test.each([
  ['base64', 'YW Jj\r\nZA', 'abcd'],
  ['BASE64 (a comment)', 'YQ==\nYg==\n', 'ab'],
  ['quoted-printable;', 'a=41=3d \t\nb= \nc=zz=4\r\nd=\r\ne', 'aA=\nbc=zz=4\r\nde'],
  ['x-uuencode', 'words\nbegin 644 cat.txt\n#0V%T\n!80\n`\nend\n', 'Cata'],
  ['x-uuencode', 'no such thing\n', 'no such thing\n'],
  ['x-rot13', 'nop\n', 'nop\n'],
])('%s: %j', (encoding, body, decoded) => {
  expect(content(encoded(encoding, body)).toString()).toBe(decoded);
});

test("line ends are the sender's, unless local ones are asked for", () => {
  const text = base64Leaf('text/plain', 'a\r\nb\rc\r');
  expect(content(text).toString()).toBe('a\r\nb\rc\r');
  expect(content(text, { localLineEnds: true, chunkBytes: 1 }).toString()).toBe('a\nb\rc\r');
  expect(content(base64Leaf('image/png', 'a\r\n'), { localLineEnds: true }).toString()).toBe('a\r\n');
  expect(content(encoded('quoted-printable', 'a\r\nb'), { localLineEnds: true }).toString()).toBe('a\nb\n');
});

test('any bytes survive either encoding, wherever the chunks are cut', () => {
  const settings = fc.record({
    bytes: fc.uint8Array({ maxLength: 600, size: 'max' }),
    chunkBytes: fc.integer({ min: 4, max: 200 }),
    lineLength: fc.constantFrom(25, 1000),
  });
  const property = fc.property(settings, ({ bytes, chunkBytes, lineLength }) => {
    const pieces = [...bytes].map((byte, i) => {
      const isPlain = byte > 0x20 && byte < 0x7f && byte !== 0x3d;
      const piece = isPlain ? String.fromCharCode(byte) : `=${byte.toString(16).padStart(2, '0')}`;
      return i % lineLength === lineLength - 1 ? `${piece}=\r\n` : piece;
    });
    expect(content(encoded('quoted-printable', pieces.join('')), { chunkBytes })).toEqual(Buffer.from(bytes));
    expect(content(base64Leaf('a/b', bytes), { chunkBytes })).toEqual(Buffer.from(bytes));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
