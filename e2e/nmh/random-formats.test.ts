import fc from 'fast-check';
import { expect, test } from 'vitest';
import { identityOf } from '../../packages/core/src/address/identity.ts';
import { formatFunctions } from '../../packages/core/src/format/compiler.ts';
import { compileFormat } from '../../packages/core/src/format/format.ts';
import { listInstructions } from '../../packages/core/src/format/listing.ts';
import { scanLines } from '../../packages/core/src/format/scan-line.ts';
import { bytesSource } from '../../packages/core/src/message/byte-source.ts';
import { parseProfile } from '../../packages/core/src/profile/profile.ts';
import { UTF8 } from '../../packages/core/src/text/display-charset.ts';
import { encodeLossless } from '../../packages/core/src/text/lossless.ts';
import { formatFiles, formatMail, formatProfile } from './format-mail.fixture.ts';
import { FILE_TIME, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';

const SEED = Number(process.env.MAILHOUSE_TEST_SEED ?? 1972);
const RUNS = Number(process.env.MAILHOUSE_TEST_RUNS ?? 400);

/** These depend on the clock or the machine, or differ on purpose; format-functions.test.ts compares them one by one. */
const LEFT_OUT =
  /^(?:timenow|rclock|me|myhost|myname|getenv|dat|getmy.*|[fb]gcolor|(?:put|format|concat)addr|decodecomp|compflag|multiply|ki(?:lo|bi)|z?putlit|trim)$/;

const namesOf = (argument: string) =>
  fc.constantFrom(
    ...[...formatFunctions].flatMap(([name, f]) => (f.argument === argument && !LEFT_OUT.test(name) ? name : [])),
  );
const braced = (...names: string[]) => fc.constantFrom(...names).map((name) => `{${name}}`);
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(''));
const text = fc.constant<string>;
const optional = (arbitrary: fc.Arbitrary<string>) => fc.oneof(text(''), arbitrary);

const component = braced('subject', 'from', 'to', 'body', 'Lines', 'absent', 'date');
const width = optional(joined(fc.constantFrom('', '-', '0', '-0'), fc.integer({ min: 1, max: 24 }).map(String)));
const literal = fc.constantFrom(' ', 'x', ': ', '%%', '\\t', 'two  words', '\\n', '(a)', '%;note\\n');

const { sequence } = fc.letrec<Record<'sequence' | 'call' | 'conditional', string>>((tie) => ({
  call: joined(
    text('('),
    fc.oneof(
      { maxDepth: 4 },
      namesOf('none'),
      joined(
        namesOf('number'),
        fc.integer({ min: -3, max: 30 }).map((value) => ` ${value}`),
      ),
      joined(namesOf('text'), fc.constantFrom('', ' a', ' Kim', '  "q" ', ' colour', ' x@y, z')),
      joined(namesOf('component'), component),
      joined(namesOf('date'), braced('date', 'replied')),
      joined(namesOf('address'), braced('from', 'to', 'cc')),
      { weight: 3, arbitrary: joined(namesOf('expression'), optional(fc.oneof(braced('to', 'subject'), tie('call')))) },
      joined(namesOf('expression'), text(' %<'), component, text('%?'), component, text('%>')),
    ),
    text(')'),
    // nmh's void goes wrong without an argument, and may never return from a conditional one.
  ).map((call) => call.replace('(void)', '(void(msg))').replace('(void %<', '(null %<')),
  conditional: joined(
    text('%<'),
    fc.oneof(component, tie('call')),
    tie('sequence'),
    optional(joined(text('%?'), fc.oneof(component, tie('call')), tie('sequence'))),
    optional(joined(text('%|'), tie('sequence'))),
    text('%>'),
  ),
  sequence: fc
    .array(
      fc.oneof(
        { maxDepth: 3 },
        literal,
        joined(text('%'), width, component),
        { weight: 3, arbitrary: joined(text('%'), width, tie('call')) },
        tie('conditional'),
      ),
      { maxLength: 5 },
    )
    .map((items) => items.join('')),
}));

describeWithNmh('random formats', () => {
  const profile = parseProfile(formatProfile, 'profile');
  const identity = identityOf(profile, { user: 'nobody', host: 'here.invalid', fullName: '' });
  const environment = { identity, profile, now: 0, charset: UTF8 };
  const sources = formatMail.map((message) => bytesSource(encodeLossless(message)));
  // nmh sizes its program by the number of percent signs, and too small for some formats.
  const padded = (format: string) => `${format}%;${'%'.repeat(200)}\n`;
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const home = () => new Home({ profile: formatProfile, files: formatFiles, env: { TZ: zone } });

  test('print what they print under nmh', () => {
    const nmh = home();
    fc.assert(
      fc.property(sequence, fc.constantFrom(12, 37, 80, 400), (format, columns) => {
        const lineOf = scanLines(compileFormat(format, 'format', environment), columns);
        const lines = sources.map((source, index) =>
          lineOf(source, {
            component: () => undefined,
            number: index + 1,
            size: source.size,
            cur: Number(index === 1),
            unseen: Number([1, 4, 5].includes(index)),
            fallbackDate: () => FILE_TIME,
          }),
        );
        expect(lines.join('')).toBe(
          nmh.run('nmh', ['timeout', '5', 'scan', '-width', `${columns}`, '-format', padded(format)]).stdout,
        );
      }),
      { seed: SEED, numRuns: RUNS },
    );
  });

  test('compile to the instructions that nmh lists', () => {
    const nmh = home();
    fc.assert(
      fc.property(sequence, (format) => {
        const { stdout } = nmh.run('nmh', ['timeout', '5', 'fmttest', '-dump', '-format', padded(format)]);
        const listing = stdout.slice(stdout.lastIndexOf('%%%%\n\n') + 6);
        expect(`${listInstructions(compileFormat(format, 'format', environment)).join('\n')}\n`).toBe(listing);
      }),
      { seed: SEED, numRuns: RUNS / 2 },
    );
  });
});
