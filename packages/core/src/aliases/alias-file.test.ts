import { expect, test } from 'vitest';
import { MailhouseError } from '../errors.ts';
import { parseAliases } from './alias-file.ts';
import { listAliases } from './expand.ts';

const parse = (text: string, files = {}) =>
  parseAliases([{ file: 'main', text }], {
    readFile: (file) => ({ file, text: files[file] }),
    users() {
      throw new MailhouseError('refused', 'no groups here');
    },
  });

test('commas in names, continued comments and any line ends', () => {
  const aliases = parse('# gone \\\r\nold: x\r\nab : "B, A" <a@x>, \\\r b@x (B, too)\r\nbare: <c@x>');
  expect(aliases.map(({ name, members }) => [name, members])).toEqual([
    ['ab', ['"B, A" <a@x>', 'b@x (B, too)']],
    ['bare', ['<c@x>']],
  ]);
});

test.each([
  ['a: x\nnonsense', 'main:2: "nonsense" is not of the form'],
  ['a:', 'main:1: the alias a has no address'],
  ['a: =staff', 'main:1: no groups here'],
  ['<other', 'other:2: alias files include one another: main -> other -> main'],
])('names the fault in %j', (text, complaint) => {
  expect(() => parse(text, { other: 'b: y\n<main', main: text })).toThrow(complaint);
});

test('completion leaves out patterns, hidden definitions and loops', () => {
  expect(listAliases(parse('all: a, b@x\na: a, a@x\na: later@x\nn*: n@x\nping: pong\npong: ping'))).toEqual([
    { name: 'all', addresses: ['later@x', 'a@x', 'b@x'] },
    { name: 'a', addresses: ['later@x', 'a@x'] },
  ]);
});

test('aliases that each name the next twice take no time to speak of', () => {
  const lines = Array.from({ length: 60 }, (_, at) => `a${at}: a${at + 1}, A${at + 1}`);
  expect(listAliases(parse(`${lines.join('\n')}\na60: end@x`))[0].addresses).toEqual(['end@x']);
});
