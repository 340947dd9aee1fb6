import { describe, expect, test } from 'vitest';
import { limits } from '../limits.ts';
import { leaf, mail, multipart } from './mail.fixture.ts';
import { walkParts } from './part.ts';
import { partContent } from './part-content.ts';
import { readPartTree } from './part-tree.ts';

function read(text: string) {
  const source = mail(text);
  const parts = [...walkParts(readPartTree(source))];
  const leaves = parts.filter((part) => part.children.length === 0);
  return {
    parts,
    bodies: leaves.map((part) => Buffer.concat([...partContent(source, part)]).toString()),
    warnings: parts.flatMap((part) => part.warnings),
  };
}

const mixed = (body: string) => leaf('multipart/mixed; boundary=b', body);

describe('the parts between boundaries', () => {
  test.each([
    ['a preamble and an epilogue', 'pre\n--b\n\none\n--b\n\ntwo\n\n--b--\nepi\n--b\n', ['one', 'two\n']],
    ['CRLF', '--b\r\n\r\none\r\n--b\r\nA: b\r\n\r\ntwo\r\n\r\n--b--\r\n', ['one', 'two\r\n']],
    ['padding after a boundary', '--b \t\n\none\n--b--  ', ['one']],
    ['lines that only start like one', '--b\n\n--bb\n--b--x\n x--b\n--b--\n', ['--bb\n--b--x\n x--b']],
    ['empty parts', '--b\n--b\n\n--b\nA: b\n--b--\n', ['', '', '']],
  ])('%s', (_name, body, bodies) => {
    expect(read(mixed(body))).toMatchObject({ bodies, warnings: [] });
  });

  test('a boundary is found wherever it lies against the edge of a chunk', () => {
    for (let length = 256 * 1024 - 20; length < 256 * 1024 + 5; length++) {
      const { bodies } = read(mixed(`--b\r\n\r\n${'x'.repeat(length)}\r\n--b\r\n\r\ntwo\r\n--b--`));
      expect(bodies.map((body) => body.length)).toEqual([length, 3]);
    }
  });
});

describe('a broken multipart', () => {
  test('without its last boundary keeps its last part', () => {
    expect(read(mixed('--b\n\none\n--b\n\ntwo\n'))).toMatchObject({
      bodies: ['one', 'two\n'],
      warnings: ['the last boundary is missing'],
    });
  });

  test('with the wrong boundary, or none, is cut at the one that it uses', () => {
    const body = '--other\nContent-Type: text/html\n\none\n--other--\n';
    expect(read(mixed(body))).toMatchObject({ bodies: ['one'], warnings: ['the boundary never appears'] });
    expect(read(leaf('multipart/mixed', body))).toMatchObject({
      bodies: ['one'],
      warnings: ['a multipart has no boundary'],
    });
  });
});

test('types have their defaults and are in lower case', () => {
  const text = multipart('Digest', '\nA: b\n\nx', leaf('TEXT', 'x'), leaf('Image/PNG', 'x'), multipart('mixed', '\nx'));
  expect(read(text).parts.map(({ id, type }) => `${id} ${type}`)).toEqual([
    '0 multipart/digest',
    '1 message/rfc822',
    '2 text/plain',
    '3 image/png',
    '4 multipart/mixed',
    '4.1 text/plain',
  ]);
  expect(read(leaf('', 'x')).parts[0]?.type).toBe('text/plain');
});

test('the limit on depth is met exactly', () => {
  const nested = (depth: number): string => (depth === 0 ? '\ncore' : multipart('mixed', nested(depth - 1)));
  expect(read(nested(limits.mimeDepth))).toMatchObject({ bodies: ['core'], warnings: [] });
  expect(read(nested(limits.mimeDepth + 1)).warnings).toEqual([
    'parts are nested deeper than the limit of 64 (MAILHOUSE_MAX_MIME_DEPTH)',
  ]);
});

test('the limit on parts is met exactly', () => {
  const many = (count: number) => read(mixed(`${'--b\n\nx\n'.repeat(count)}--b--\n`));
  expect(many(limits.mimeParts).warnings).toEqual([]);
  const { bodies, warnings } = many(limits.mimeParts + 1);
  expect([bodies.length, warnings]).toEqual([
    10_000,
    ['there are more parts than the limit of 10000 (MAILHOUSE_MAX_MIME_PARTS)'],
  ]);
});
