import { expect, test } from 'vitest';
import { unflow } from './flowed.ts';

test.each([
  ['soft breaks', 'one \ntwo\nthree\n', 'one two\nthree\n'],
  ['space-stuffing', ' From here\n  indented', 'From here\n indented'],
  ['quotes', '> one \n> two\n>>deep \n>> er\n>\n', '> one two\n>> deep er\n>\n'],
  ['a change of depth', '> one \ntwo', '> one \ntwo'],
  ['the signature separator', 'bye \n-- \nKim', 'bye \n-- \nKim'],
])('%s', (_name, text, joined) => {
  expect(unflow(text, false)).toBe(joined);
});

test('DelSp takes the space out', () => {
  expect(unflow('日本 \n語  \nx', true)).toBe('日本語 x');
});
