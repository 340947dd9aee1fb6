import { expect, test } from 'vitest';
import { parseParameterized } from './parameters.ts';

const pairs = (text: string) => parseParameterized(text).parameters.map(({ name, value }) => `${name}=${value}`);

test.each([
  ['tokens and quoted strings', 'a/b; X=1; y="two; \\"2\\""', ['x=1', 'y=two; "2"']],
  ['stray semicolons and spaces', 'a/b ;; x = 1 ;', ['x=1']],
  ['a missing semicolon', 'text/plain charset=utf-8 format=flowed', ['charset=utf-8', 'format=flowed']],
  ['an unquoted name with spaces', 'a/b; name=My (old) notes=2.txt; x=1', ['name=My (old) notes=2.txt', 'x=1']],
  ['an unquoted boundary with =', 'multipart/mixed; boundary=--=_a', ['boundary=--=_a']],
  ['a quotation mark never closed', 'a/b; name="x.txt', ['name=x.txt']],
  ['a name without a value', 'a/b; flag; x=1', ['x=1']],
  ['an RFC 2231 value', "a/b; name*=iso-8859-1'fr'caf%E9%20noir", ['name=café noir']],
  ['sections out of order', "a/b; n*1*=%A9; z=1; n*2=%41; n*0*=utf-8''%C3", ['z=1', 'n=é%41']],
  ['ten or more sections', `a/b; ${[10, 9, 0].map((i) => `n*${i}=${i}`).join('; ')}`, ['n=0910']],
  ['RFC 2231 without a charset', 'a/b; name*=caf%C3%A9', ['name=café']],
])('%s', (_name, text, expected) => {
  expect(pairs(text)).toEqual(expected);
});

test('a megabyte of brackets that prove to be no comment is read once', () => {
  expect(pairs(`a/b${'; x=1 (y'.repeat(125_000)}${')'.repeat(125_000)}"`)).toHaveLength(125_000);
});

test('comments are set apart, wherever they stand', () => {
  expect(parseParameterized('(a) Text / Plain (b (c)); (d) x=1 (e\\))')).toEqual({
    value: 'Text/Plain',
    parameters: [{ name: 'x', value: '1' }],
    comments: ['a', 'b (c)', 'd', 'e)'],
  });
});
