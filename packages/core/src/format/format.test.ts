import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MailhouseError } from '../errors.ts';
import { limits } from '../limits.ts';
import { displayCharset } from '../text/display-charset.ts';
import { columnsOf } from '../text/width.ts';
import { environment } from './environment.fixture.ts';
import { compileFormat } from './format.ts';

/** What can't be printed counts as the one column of its stand-in. */
const textColumns = (text) => [...text].reduce((sum, each) => sum + Math.abs(columnsOf(each.codePointAt(0))), 0);

function run(format: string, text?: string, room?: number, charset = environment.charset): string {
  return compileFormat(format, 'form', { ...environment, charset }).run({ component: () => text, room });
}

describe('widths are columns', () => {
  test.each([
    ['[%5{text}]', '日本語', '[日本 ]'],
    ['[%-5{text}]', '日本語', '[ 日本]'],
    ['[%5{text}]', 'cafe\u0301', '[cafe\u0301 ]'],
    ['[%3{text}]', '😀😀', '[😀 ]'],
    ['[%4{text}]', '\u1112\u1161\u11ab', '[\u1112\u1161\u11ab  ]'],
  ])('%s on %s', (format, text, expected) => {
    expect(run(format, text)).toBe(expected);
  });

  test("in the format's own text too, which is never cut inside a character", () => {
    expect(run('é→日本語', '', 5)).toBe('é→日');
    expect(run('%(putlit{text})', '😀😀😀', 5)).toBe('😀😀');
  });

  test('so a field always has its width', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), fc.integer({ min: 1, max: 20 }), (text, width) => {
        expect(textColumns(run(`%${width}{text}`, text))).toBe(width);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe('control characters', () => {
  const hostile = 'a\x1b]0;title\x07\x9b2J\rb\0c';

  test.each([
    '%{text}',
    '%20{text}',
    '%(putlit{text})',
    '%(zputlit(trim{text}))',
    '%(void{text})%(void(num 40))%(putaddr)',
  ])('of a message do not pass through %s', (format) => {
    expect(run(format, hostile)).toMatch(/^a[ -~]+b[ ?]c *$/);
  });

  test('do not come out of an encoded word', () => {
    expect(run('%(putlit(decode{text}))', '=?utf-8?q?a=1B=0Ab?=')).toBe('a  b');
  });

  test("of the format's author do", () => {
    expect(run('%(zputlit(lit \x1b[1m))x', '', 1)).toBe('\x1b[1mx');
  });
});

test('encoded words are decoded across a fold, and into the character set of the terminal', () => {
  const words = '=?utf-8?q?caf=C3?=\r\n =?utf-8?q?=A9_=E2=82=AC?= =?unknown?q?x?=';
  expect(run('%(decode{text})', words.replace(/ =\?unk.*/, ''))).toBe('café €');
  expect(run('%(decode{text})', '=?unknown?q?x?=')).toBe('=?unknown?q?x?=');
  expect(run('%(decode{text})', '=?utf-8?q?=C3=A9=E2=82=AC?=', 9, displayCharset('ISO8859-1'))).toBe('\udce9?');
  expect(run('%(decode{text})', '=?utf-8?q?=C3=A9=E2=82=AC?=', 9, displayCharset('iso-8859-15'))).toBe('\udce9\udca4');
});

test('numbers do not wrap at 32 bits', () => {
  expect(run('%(clock{text}) %(multiply 10) %(kilo(num -1500))', '1 Jan 2040 00:00 +0000')).toBe(
    '2208988800 22089888000 -1.5K',
  );
});

test.each([
  ['a\\n\\\nb%(nosuch)', 'form:2:4: unknown function "nosuch"'],
  ['\n 日%<{a}x', 'form:2:3: this "%<" has no "%>"'],
  ['%<{a}%|%?{b}%>', 'form:1:8: expected "%>", not "%?"'],
  ['ab%>', 'form:1:3: "%>" has no "%<" before it'],
  ['100%', 'form:1:5: expected {component} or (function) after "%"; write "%%" for a percent sign'],
  ['%{a b}', 'form:1:4: expected "}"'],
  ['%(mon(msg))', 'form:1:6: expected a {component}'],
  ['%(num x)', 'form:1:7: expected ")" to close "(num"'],
  ['%(mon{a})\r\n%(addr{a})', 'form:2:7: {a} is used both as a date and as an address'],
  ['%(putaddr To: )', "form:1:3: putaddr needs num (0) to be greater than the label's width (4)"],
])('%j is refused with its place', (format, message) => {
  expect(() => run(format)).toThrow(message);
});

describe('limits', () => {
  test('on the source', () => {
    const longest = 'x'.repeat(limits.formatSourceBytes);
    expect(run(longest)).toBe(longest);
    expect(() => run(`${longest}x`)).toThrow('over the limit of 65536 bytes');
  });

  test('on the output', () => {
    expect(run(`%${limits.formatOutputBytes}{text}`)).toHaveLength(limits.formatOutputBytes);
    expect(() => run(`%${limits.formatOutputBytes}{text}x`)).toThrow('output is over the limit');
    expect(() => run('%999999999(msg)')).toThrow('output is over the limit');
    expect(() => run(`%(void{text})${'%(formataddr)'.repeat(40)}`, 'a@b')).toThrow('output is over the limit');
  });

  test.each([
    '%[a%]',
    '%[%[a%]%]',
    '%<{a}%[a%]%>',
    '%[%<{a}%|%>%]',
    'a%%',
    '%{a}',
    '%(me)',
    '%(mon{a})',
    '%(formataddr)',
  ])('the longest format of %s runs no step twice, and fewer than 100,000', (piece) => {
    const format = compileFormat(piece.repeat(limits.formatSourceBytes / piece.length), 'form', environment);
    let last = -1;
    format.run({ component: () => 'a' }, (index) => {
      if (index <= last) throw new Error(`step ${index} follows step ${last}`);
      last = index;
    });
    expect(last).toBeGreaterThan(0);
    expect(format.instructions.length).toBeLessThan(100_000);
  });

  test('on nesting', () => {
    expect(() => run(`%${'(void'.repeat(10_000)}`)).toThrow('nests more than 256 deep');
  });
});

test('any text is a format or a clear error', () => {
  const pieces = [
    '%',
    '%<',
    '%>',
    '%|',
    '%?',
    '%[',
    '%]',
    '(',
    ')',
    '{a}',
    'void',
    'lit ',
    'putaddr',
    'mon',
    '-3',
    '\\',
    ' ',
  ];
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...pieces) }), (format) => {
      try {
        expect(textColumns(run(format, 'a@b', 10))).toBeLessThanOrEqual(10);
      } catch (error) {
        if (!(error instanceof MailhouseError)) throw error;
        expect(error.message).toMatch(/^form:1:\d+: /);
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
});
