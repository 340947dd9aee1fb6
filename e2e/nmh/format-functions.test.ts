import { expect, test } from 'vitest';
import { formatFunctions } from '../../packages/core/src/format/compiler.ts';
import { formatFiles, formatProfile } from './format-mail.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const namesOf = (argument: string) =>
  [...formatFunctions].flatMap(([name, f]) => (f.argument === argument ? name : []));
const each = (names: string[], argument: string) => names.map((name) => `${name}=%(${name}${argument})`).join('|');

const DATES = [
  'Tue, 14 Jul 2020 09:05:07 +0200',
  'Wed, 1 Jan 2020 00:00:00 -0000',
  'Tue, 1 Sep 2020 07:01:02 +0000',
  'Sun, 8 Mar 2020 02:01:00 -0800 (PST)',
  '29 Feb 00 23:59 +0530',
  '3 Jan 99 23:59:60 EST',
  '21 Jul 2026 07:17:10 PDT',
  'Mon, 21 Dec 2026 07:17:10 CET',
  'Mon Jul 20 07:17:10 2020',
  'Jul 20, 2020',
  '7/2/20 7:17',
  'Mon, 32 Dec 2026 07:17:10 +0000',
  'soon',
];

const ADDRESSES = [
  'kim@example.at',
  'Kim at Work <kim@example.com>',
  'Kim J. Park (home) <kim@example.com> (old)',
  '"Park, \\"KP\\"" <kim@example.com>, bo@example.com',
  'kim@example.com (Kim (P) Park)',
  'Zoë <z@[192.0.2.1]>',
  'kim',
  'kim at example.com',
  'relay!kim',
  'a@b@c',
  '<@a,@b:kim@example.com>',
  'Nobody:;',
  'Team: kim@example.com, bo@example.com;',
  'Shop.com <shop@example.com>',
  'zoë@example.com',
  'bad@, kim@example.com',
  'Kim <kim@example.com',
  '"Kim <kim@example.com>',
  'kim@example.com; bo@example.com',
  '',
];

const NUMBERS = [
  0, 1, 2, 3, 11, 22, 113, 999, 1000, 1001, 1024, 15900, 999_999, 1_000_001, 1_048_577, 2_147_483_647,
].map(String);
const TEXTS = [
  'plain',
  '  two   words  ',
  '"a \\"b\\""',
  '=?iso-8859-1?q?caf=E9?= =?utf-8?b?5pel5pys?= x',
  '=?bogus?q?a?=',
  '',
];

/** Each line runs under fmttest -raw on its words. */
const CASES: [string, string[]][] = [
  [
    each(
      namesOf('date').filter((name) => !/rclock|date2/.test(name)),
      '{text}',
    ),
    DATES,
  ],
  ['%(tws{text}) %(date2local{text})%(tws{text}) %(dst{text}) %(yday{text}) %(date2gmt{text})%(pretty{text})', DATES],
  ['%(void(rclock{text}))%(divide 31536000) %(void(timenow))%(divide 31536000)', DATES.slice(0, 2)],
  [
    each(
      namesOf('address').filter((name) => !name.startsWith('getmy')),
      '{text}',
    ),
    ADDRESSES,
  ],
  ['%(mymbox{text}) %(getmymbox{text})', ['Bo <bo@x>, Me <ada@example.org>', 'ada-x@a.example.net']],
  ['%(getmyaddr{text}) %(mymbox{absent})', ['Bo <bo@x>, Me <ada@example.org>', 'bo@x']],
  [
    '%(lit)%(formataddr{text})%(concataddr(localmbox))%(void(num 30))%(putaddr To: )',
    [...ADDRESSES, ADDRESSES.slice(0, 13).join(', ')],
  ],
  [
    '%(compval{text}) %(kilo) %(kibi) %(ordinal) %(divide 7) %(modulo 5) %(plus -3) %(minus 10) %(multiply 4) %(divide 0)',
    NUMBERS,
  ],
  [
    '%(void(compval{text}))[%4(putnumf)][%04(putnumf)][%-4(putnumf)]%(void(minus 0))[%4(putnumf)][%04(putnumf)]%(putnum)',
    NUMBERS,
  ],
  [
    ['eq 2', 'ne 2', 'gt 2', 'zero', 'nonzero']
      .map((t) => `%(void(compval{text}))%<(${t})y%|n%>%(${t})%(putnum)`)
      .join(' '),
    ['0', '2', '3'],
  ],
  [
    ['match wo', 'amatch pl', 'null', 'nonnull'].map((t) => `%(void{text})%<(${t})y%|n%>%(${t})%(putnum)`).join(' '),
    TEXTS,
  ],
  [
    '[%(comp{text})]%(strlen)[%(putlit)][%(putstr)][%9(putstrf)][%-09(putstrf)][%(unquote)][%(decode)][%(decodecomp{text})]',
    TEXTS,
  ],
  [
    '[%(trimr{text})]%(trim{text})[%(putlit)]%4(trim{text})[%(putlit)]%-4(trim{text})[%(putlit)]%(compflag{text})',
    TEXTS,
  ],
  [
    `${each(['me', 'myhost', 'myname', 'localmbox', 'num', 'lit'], '')}|%(getenv TZ)|%(getenv NONE)|%(profile colour)|%(profile x)`,
    ['x'],
  ],
  ['a%%b\\tc\\\\d\\\ne%;comment\nf%[g%]h', ['x']],
];

const TERMINAL = [
  ...['bold', 'underline', 'standout', 'fgcolor red', 'bgcolor cyan'].map((mode) => `%(zputlit(${mode}))x`),
  '%<(hascolor)colour%|plain%> and more than fits%(zputlit(resetterm))',
].join('');
const MESSAGE = '%(msg) %(cur) %(unseen) %(size) %(width) %(dat 2) %{subject} %(charleft)';

test('the comparisons below use every function', () => {
  const formats = [...CASES.map(([format]) => format), TERMINAL, MESSAGE].join('');
  const used = new Set(formats.match(/(?<=\()\w+/g));
  expect([...formatFunctions.keys()].filter((name) => !used.has(name))).toEqual([]);
});

describeWithNmh('mh-format', () => {
  const twins = (env = {}) =>
    new Twins({ profile: formatProfile, files: formatFiles, env: { TZ: 'America/New_York', ...env } });

  test.each(CASES)('%s', (format, words) => {
    // nmh sizes its program by the number of percent signs, and too small for some formats.
    const { status } = twins().compare(['fmttest', '-raw', '-format', `${format}%;${'%'.repeat(40)}\n`, ...words]);
    expect(status).toBe(0);
  });

  test("the functions on a message's place in its folder", () => {
    expect(twins().compare(['scan', '-format', MESSAGE]).stdout).toMatch(/^2 1 1 \d+ 80 /m);
  });

  test.each(['xterm', 'vt100', 'dumb', 'no-such-terminal'])('terminal modes on %s', (TERM) => {
    twins({ TERM }).compare(['scan', '1', '-width', '12', '-format', TERMINAL]);
  });

  test('identity from the environment and mts.conf', () => {
    const files = { mts: 'localname: mail\nlocaldomain: example.org\n' };
    const line = `MHMTSCONF=$HOME/mts SIGNATURE='Ada, C' fmttest -raw -format '%(myhost) %(localmbox) %(type{text})' a@mail.example.org`;
    expect(new Twins({ files }).compare(line).stdout).toMatch(/^mail.example.org "Ada, C" </);
  });

  test.each([
    '%(nosuch)',
    '%<{a}',
    '%>',
    '%{a',
    '%(mon)',
    '%(num x)',
    '%(fgcolor pink)',
    '%(mon{a})%(addr{a})',
    '%',
    '%(putaddr To:)',
  ])('%s is an error', (format) => {
    expect(twins().compare(['fmttest', '-raw', '-format', format, 'x']).status).toBe(1);
  });

  test.each([
    [['ap', ...ADDRESSES]],
    [['ap', '-width', '12', '-format', '%(friendly{text}) %(width)', 'Kim Park <k@x>, b@x']],
    [['ap', '-form', 'own', 'k@x']],
    [['ap']],
    [['dp', ...DATES]],
    [['dp', '-width', '0', '-format', '%(clock{text})', '1 Jan 2020 0:00 EST']],
    [['dp']],
    [['fmttest', '-address', ...ADDRESSES]],
    [['fmttest', '-date', ...DATES]],
    // One message a run: nmh carries text over from one to the next.
    [['sh', '-c', 'for n in 1 2 3 4 5 6 7 8 10; do fmttest $n; done']],
    [['fmttest', '+other', '1', '-outsize', 'max']],
    [['fmttest', '-outsize', '20', '-width', '33', '-format', '%(width) %{subject} %{x}', '--x', 'extra', '8']],
    [['fmttest', '-format', MESSAGE, '-msgnum', '9', '-msgcur', '1', '-msgsize', '7', '--subject', 'new', '1']],
    [['fmttest', '-file', '-format', '%(size) %{to}', 'Mail/inbox/2']],
    [['fmttest', '-file', 'nowhere']],
    [
      [
        'fmttest',
        '-raw',
        '-nodupaddrs',
        '-unseen',
        '1',
        '-format',
        '%(lit)%(formataddr{text})%(putstr) %(unseen)',
        'a@b, ada@example.org, G: c@d, A@B;',
      ],
    ],
    [['fmttest', '-nodupaddrs', '-ccme', '-format', '%(lit)%(formataddr{to})%(concataddr{to})%(putstr)', '1']],
    [['fmttest', '-dump']],
    [['fmttest', '-raw', '-trace', '-format', '%(void(lit ab))%<(match a)%4(strlen)%|n%> %(lit q)', 'x']],
    [['fmttest', '-raw', 'x']],
    [['fmttest']],
  ])('%j', (line) => {
    const files = { ...formatFiles, 'Mail/own': '%(host{text})\n', 'Mail/other/1': 'Subject: other\n\ntext\n' };
    new Twins({ profile: formatProfile, files }).compare(line);
  });
});
