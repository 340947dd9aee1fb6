import { afterEach, expect, test, vi } from 'vitest';
import { mail } from '../mime/mail.fixture.ts';
import { parseExpression } from './expression.ts';
import { matchesMessage } from './match.ts';

/** Wednesday, 4 July 2001, 16:30 UTC. */
const NOW = 994_264_200;

function picks(name: string, argument: string, text: string): boolean | undefined {
  const expression = parseExpression([{ name, argument }], NOW);
  return expression && matchesMessage(expression, mail(text), () => {});
}

afterEach(() => vi.unstubAllEnvs());

test('CRLF, a byte-order mark and a missing last newline change nothing', () => {
  const text = '\ufeffSubject: one\r\n two\r\n\r\nFrom: the body\r\nlast';
  expect(picks('subject', 'one two$', text)).toBe(true);
  expect(picks('from', 'body', text)).toBe(false);
  expect(picks('search', 'body$', text)).toBe(true);
  expect(picks('search', '^last$', text)).toBe(true);
});

test('a long header and a long body are searched to the end, in whole lines', () => {
  const text = `${'Received: x\n'.repeat(5000)}To: kim\n\n${'0123456789\n'.repeat(200_000)}needle\n`;
  expect(picks('to', 'kim', text)).toBe(true);
  expect(picks('search', '^needle$', text)).toBe(true);
  expect(picks('search', '^[1-9]', text)).toBe(false);
});

test.each([
  ['today', '4 Jul 2001 00:00:00 -0400', '4 Jul 2001 23:59:59 -0400'],
  ['Thursday', '28 Jun 2001 00:00:00 -0400', '28 Jun 2001 23:59:59 -0400'],
  ['-180', '5 Jan 2001 00:00:00 -0500', '5 Jan 2001 23:59:59 -0500'],
  ['9:15', '4 Jul 2001 09:15:00 -0400'],
  ['1 Jul 2001', '1 Jul 2001 12:30:00 -0400'],
  ['2001-01-02', '2 Jan 2001 00:00:00 -0500'],
  ['2 Jan 2001 10:00', '2 Jan 2001 10:00:00 -0500'],
  ['31 Mar 83 0123 PST', '31 Mar 1983 01:23:00 -0800'],
])('in New York, %s means %s', (argument, first, last = first) => {
  vi.stubEnv('TZ', 'America/New_York');
  const dated = (date: string, shift: number) => `Date: ${new Date(Date.parse(date) + shift).toUTCString()}\n`;
  expect([-1000, 0].map((shift) => picks('before', argument, dated(first, shift)))).toEqual([true, false]);
  expect([0, 1000].map((shift) => picks('after', argument, dated(last, shift)))).toEqual([false, true]);
});

test('an operator with nothing before it is an error, not a search for everything', () => {
  expect(() => parseExpression([{ name: 'or' }, { name: 'from', argument: 'kim' }], NOW)).toThrow('-or unexpected');
});
