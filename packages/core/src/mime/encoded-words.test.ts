import { expect, test } from 'vitest';
import { decodeEncodedWords, decodeHeaderText } from './encoded-words.ts';

test.each([
  ['both encodings', '=?UTF-8?B?R3LDvMOfZQ==?= and =?iso-8859-1?q?caf=E9_noir?=', 'Grüße and café noir'],
  ['a fold between two words', ' =?utf-8?q?one?=\r\n =?utf-8?q?two?=\r\n', 'onetwo'],
  ['a character split over two words', '=?utf-8?q?=E2=82?= =?utf-8?q?=AC?=', '€'],
  ['Windows-1252 quotation marks', '=?windows-1252?q?=93x=94_=80?=', '“x” €'],
  ['ISO-2022-JP', '=?ISO-2022-JP?B?GyRCRnxLXBsoQg==?=', '日本'],
  ['two of its words', 'Re: =?ISO-2022-JP?B?GyRCRnwbKEI=?=\n =?iso-2022-jp?q?=1B$BK\\=1B(B=5F%?= x', 'Re: 日本_% x'],
  ['one of its characters split', '=?ISO-2022-JP?Q?=1B$BF?= =?ISO-2022-JP?Q?|=1B(B?=', '日'],
  ['a language tag', '=?utf-8*en?q?hi?=', 'hi'],
  ['an unknown charset', '=?x-martian?q?caf=E9?=', 'café'],
  ['a raw 8-bit byte', 'caf\udce9', 'café'],
  ['an encoded line break', '=?utf-8?q?a=0D=0ABcc:_b?=', 'a Bcc: b'],
  ['what only looks like a word', '=?utf-8?x?a?= =?', '=?utf-8?x?a?= =?'],
])('header text: %s', (_name, raw, text) => {
  expect(decodeHeaderText(raw)).toBe(text);
});

test('decoding words alone keeps folds and raw bytes', () => {
  expect(decodeEncodedWords(' \udce9\n =?utf-8?q?=C3=A9?=\n')).toBe(' \udce9\n é\n');
});
