import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseAddressList } from './address-list.ts';
import { quotePhrase } from './render-address.ts';

const read = (text: string) => parseAddressList(text).mailboxes.map(({ name, address }) => `${name}|${address}`);

test.each([
  ['a@example.org', ['|a@example.org']],
  ['"Park, Kim \\"KP\\"" <k@x>, b@x (Bo)', ['Park, Kim "KP"|k@x', 'Bo|b@x']],
  ['Kim\r\n J. Park <k@x>\r\n', ['Kim J. Park|k@x']],
  ['=?utf-8?q?J=C3=B6?= <j@x>', ['=?utf-8?q?J=C3=B6?=|j@x']],
  ['Team: a@x, Bo <b@x>; c@x', ['|a@x', 'Bo|b@x', '|c@x']],
  ['undisclosed-recipients:;', []],
  ['Al <@relay:a@x>', ['Al|a@x']],
  ['"a b"@x, a@[192.0.2.1]', ['|"a b"@x', '|a@[192.0.2.1]']],
  ['kim at example.org', ['|kim@example.org']],
  ['Kim at Work <k@example.at>, at@at.example.at (Al)', ['Kim at Work|k@example.at', 'Al|at@at.example.at']],
  [' , ,', []],
])('reads %j', (text, expected) => {
  expect(read(text)).toEqual(expected);
  expect(parseAddressList(text).errors).toEqual([]);
});

test.each([
  ['Shop.com <s@x>', ['Shop.com|s@x']],
  ['a@x <a@x>\r\n', ['a@x|a@x']],
  ['Al [sales] <a@x>', ['Al [sales]|a@x']],
  ['Jö <jö@bö.example>', ['Jö|jö@bö.example']],
  ['a..b.@carrier.example', ['|a..b.@carrier.example']],
  ['a@x; Bo <b@x>; "C;D" <c@x>;', ['|a@x', 'Bo|b@x', 'C;D|c@x']],
])('forgives %j', (text, expected) => {
  expect(read(text)).toEqual(expected);
});

test('names a bad address and keeps the others', () => {
  expect(parseAddressList('a@x, bad@, Kim Park , b@x')).toEqual({
    mailboxes: [
      { name: '', address: 'a@x' },
      { name: '', address: 'b@x' },
    ],
    errors: [
      { text: 'bad@', reason: 'no sub-domain in domain-part of address (,)' },
      { text: 'Kim Park', reason: 'no mailbox in address, only a phrase (Kim Park,)' },
    ],
  });
});

test('any name survives quoting', () => {
  const names = fc.stringMatching(/^[!-~é]+(?: [!-~é]+)*$/).filter((name) => !/^".*"$/.test(name));
  fc.assert(
    fc.property(names, (name) => {
      expect(read(`${quotePhrase(name)} <a@x>`)).toEqual([`${name}|a@x`]);
    }),
    { seed: 822, numRuns: 500 },
  );
});

test('no mistake swallows the address after it', () => {
  const junk = fc.string({ unit: fc.constantFrom(...'ab <>.;)]\\') });
  fc.assert(
    fc.property(junk, (text) => {
      expect(read(`${text}, last@x`).at(-1)).toBe('|last@x');
    }),
    { seed: 822, numRuns: 500 },
  );
});
