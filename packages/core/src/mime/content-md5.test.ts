import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { checkContentMd5 } from './content-md5.ts';
import { base64Leaf, leaf, mail } from './mail.fixture.ts';
import { readPartTree } from './part-tree.ts';

const sum = (canonical: string) => `Content-MD5: ${createHash('md5').update(canonical).digest('base64')}`;
const QP = 'Content-Transfer-Encoding: quoted-printable';

test.each([
  ['text stored with LF', leaf('text/plain', 'a\nb\n', sum('a\r\nb\r\n')), 'good'],
  ['text stored with CRLF', leaf('text/plain', 'a\r\nb', sum('a\r\nb')), 'good'],
  ['quoted-printable text', leaf('text/plain', '=41=\nb\nc', QP, sum('Ab\r\nc')), 'good'],
  ['CRLF across two chunks', leaf('text/plain', `${'x'.repeat(65_535)}\r\n`, sum(`${'x'.repeat(65_535)}\r\n`)), 'good'],
  ['binary content', base64Leaf('a/b', 'a\nb', `${sum('a\nb')} (a comment)`), 'good'],
  ['lines of another type', leaf('application/json', '{\n}', sum('{\r\n}')), 'good'],
  ['text summed with LF', leaf('text/plain', 'a\n', sum('a\n')), 'mismatch'],
  ['binary content with changed line ends', base64Leaf('a/b', 'a\nb', sum('a\r\nb')), 'mismatch'],
  ['changed content', leaf('text/plain', 'b', sum('a')), 'mismatch'],
  ['a short sum', leaf('text/plain', 'a', 'Content-MD5: YWJj'), 'malformed'],
  ['no sum', leaf('text/plain', 'a'), undefined],
])('%s', (_name, text, result) => {
  const source = mail(text);
  expect(checkContentMd5(source, readPartTree(source))).toBe(result);
});
