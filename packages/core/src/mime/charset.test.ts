import { expect, test } from 'vitest';
import { decodeCharset } from './charset.ts';

test.each([
  ['ISO 8859-2', 'ISO-8859-2', 'b3f364bc', 'łódź'],
  ['Windows-1252 under its own name', 'windows-1252', '938094', '“€”'],
  ['Windows-1252 called ISO 8859-1', 'iso-8859-1', '93e994', '“é”'],
  ['Windows-1252 called ASCII', 'us-ascii', 'e9', 'é'],
  ['Windows-1252 called UTF-8', 'utf-8', '636166e9', 'café'],
  ['UTF-8 called ISO 8859-1', 'iso-8859-1', 'c3a9', 'é'],
  ['UTF-8 with no label', '', 'c3a9', 'é'],
  ['UTF-8 with an unknown label', 'x-unknown', 'c3a9', 'é'],
  ['UTF-8 with a byte-order mark', 'koi8-r', 'efbbbfc3a9', 'é'],
  ['big-endian UTF-16', 'utf-16', 'feff00e9', 'é'],
  ['UTF-16 with no label', '', 'fffee900', 'é'],
  ['Shift_JIS by code page', 'CP932', '93fa967b', '日本'],
  ['Cyrillic by a short name', 'win1251', 'e4e0', 'да'],
  ['Korean as Outlook names it', 'ks_c_5601-1987', 'c7d1', '한'],
  ['ISO-2022-JP with no label', '', '1b2442467c4b5c1b2842', '日本'],
  ['UTF-7', 'unicode-1-1-utf-7', Buffer.from('caf+AOk- 1+-1').toString('hex'), 'café 1+1'],
])('%s', (_name, label, hex, text) => {
  expect(decodeCharset(Buffer.from(hex, 'hex'), label)).toBe(text);
});
