import { expect, test } from 'vitest';
import { environment } from '../format/environment.fixture.ts';
import { bytesSource } from '../message/byte-source.ts';
import { encodeLossless } from '../text/lossless.ts';
import { parseMhlForm } from './form.ts';
import { renderMhl } from './render.ts';

function pieces(form: string, subject = ' Hello\n', body = '', width = 40): string[] {
  const message = { fields: [{ name: 'Subject', value: subject }], body: bytesSource(encodeLossless(body)) };
  return [...renderMhl(parseMhlForm(form, 'form', environment), message, width)];
}

const render = (...args: Parameters<typeof pieces>) => pieces(...args).join('');

test('a form may have blank lines, spaces, CRLF and a byte-order mark', () => {
  expect(render('\ufeff; note\r\n\r\nleftadjust\r\nSubject: compwidth=12 ,\\\r\n uppercase')).toBe(
    'SUBJECT:    HELLO\n',
  );
});

test('control characters in a message are disarmed, and its layout is kept', () => {
  expect(render('Subject:\nbody:nocomponent', '\x1b[2J\n', 'a\tb\r\n\x9b\rc\f\n')).toBe(
    'Subject: ?[2J\na\tb\r\n??c\f\n',
  );
});

test('a large body comes in pieces of whole lines, and whole', () => {
  const body = `${'a line of ünïcode\n'.repeat(10_000)}${'x'.repeat(300_000)}\nend`;
  const quoted = pieces('body:component="> ",nowrap', '', body);
  expect(quoted.length).toBeGreaterThan(2);
  expect(quoted.join('')).toBe(body.replace(/^/gm, '> '));
});

test.each([
  [':ok\nSubject:wdith=3', 'form:2:9: unknown variable "wdith"'],
  ['Subject:compress,width=wide', 'form:1:18: "width" needs a number, not "wide"'],
  ['offset', 'form:1:1: "offset" needs a value'],
  ['center=1', 'form:1:1: "center" takes no value'],
  ['a:\\\ncenter\nDate:formatfield="x%(nosuch)"', 'form:3:22: unknown function "nosuch"'],
  ['Subject:overflowoffset=38', 'component: Subject width(40) too small for overflow(43)'],
  ['Subject:compwidth=2000000000', 'output is over the limit'],
])('%j is refused', (form, message) => {
  expect(() => render(form)).toThrow(message);
});
