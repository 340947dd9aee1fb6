import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDate } from './format-date.ts';
import { dateSeconds } from './parse-date.ts';

test.each([
  ['Tue, 14 Jul 2020 09:05:07 +0200', '2020-07-14T07:05:07'],
  [' 14 Jul 2020\r\n 09:05 -0330 (NST)\r\n', '2020-07-14T12:35:00'],
  ['3 Jan 99 23:59 EST', '1999-01-04T04:59:00'],
  ['3 Jan 103 12:00:00 PDT', '2003-01-03T19:00:00'],
  ['THU, 13 FEB 1969 23:32:54 gmt', '1969-02-13T23:32:54'],
  ['Fri, 21 Nov 1997 09(comment):   55  :  06 -0600', '1997-11-21T15:55:06'],
  ['Thurs, 3 Sept 2020 7:1:2 GMT+0100', '2020-09-03T06:01:02'],
  ['1 Feb 2026 07.01.02 +01:00', '2026-02-01T06:01:02'],
  ['20-Jul-82 0717-PDT', '1982-07-20T14:17:00'],
  ['Mon Jul 20 07:17:10 EDT 2020', '2020-07-20T11:17:10'],
  ['Mon Jul 20 07:17:10 +0200 2020', '2020-07-20T05:17:10'],
  ['Monday, July 20, 2020 7:17 PM', '2020-07-20T19:17:00'],
  ['20 July 2020 at 12:30 am', '2020-07-20T00:30:00'],
  ['2020-07-20T07:17:10.5+02:00', '2020-07-20T05:17:10'],
  ['7/2/20', '2020-07-02T00:00:00'],
  ['20/7/2020', '2020-07-20T00:00:00'],
  ['02.07.2020 08:00', '2020-07-02T08:00:00'],
  ['1 Jan 2040 00:00:00 CET', '2040-01-01T00:00:00'],
])('%j is %s UTC', (text, expected) => {
  expect(dateSeconds(text)).toBe(Date.parse(`${expected}Z`) / 1000);
});

test.each([
  '',
  'soon',
  '07:17',
  'Jul 20',
  '1600000000',
  '1 Xyz 2020 07:01',
  '32 Dec 2020 07:01',
  '1 Feb 2020 25:00',
  '13/13/2020',
])('%j is no date', (text) => {
  expect(dateSeconds(text)).toBeUndefined();
});

test('a date is written as RFC 5322 asks, and reads back', () => {
  expect(formatDate(1_594_710_307, -210)).toBe('Tue, 14 Jul 2020 03:35:07 -0330');
  fc.assert(
    fc.property(fc.integer({ min: -2e9, max: 8e9 }), fc.integer({ min: -720, max: 840 }), (seconds, zone) => {
      expect(dateSeconds(formatDate(seconds, zone))).toBe(seconds);
    }),
    { seed: 5322 },
  );
});
