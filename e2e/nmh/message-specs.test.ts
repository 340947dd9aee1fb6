import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MailhouseError } from '../../packages/core/src/errors.ts';
import { parseSequenceFile } from '../../packages/core/src/sequences/sequence-file.ts';
import { expandSpecs } from '../../packages/core/src/specs/message-spec.ts';
import { folderFiles, Home } from './home.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

const number = fc.integer({ min: 1, max: 22 });
const numbers = fc.uniqueArray(number, { maxLength: 8 }).map((each) => each.sort((a, b) => a - b));
const name = fc.oneof(
  fc.nat(24).map(String),
  fc.constantFrom('first', 'last', 'cur', '.', 'prev', 'next', 'all', 'new'),
  fc.constantFrom('a', 'b', 'nota', 'notb', 'notcur', 'absent', 'not'),
);
const suffix = fc.oneof(
  fc.constant(''),
  name.map((end) => `-${end}`),
  fc.tuple(fc.constantFrom(':', '='), fc.constantFrom('', '+', '-'), fc.nat(4)).map((parts) => parts.join('')),
  fc.constantFrom(':first', ':last', ':next', ':prev', ':cur', '=next', ':', 'x', ':2x', ',3'),
);
const specs = fc.array(
  fc.tuple(name, suffix).map((parts) => parts.join('')),
  { minLength: 1, maxLength: 2 },
);
const folder = fc
  .record({ messages: numbers.filter((each) => each.length > 0), cur: fc.option(number), a: numbers, b: numbers })
  .map(({ messages, cur, a, b }) => {
    const text = `${cur ? `cur: ${cur}\n` : ''}a: ${a.join(' ')}\nb: ${b.join(' ')}\n`;
    const files = folderFiles('inbox', {
      ...Object.fromEntries(messages.map((each) => [each, 'To: x\n'])),
      '.mh_sequences': text,
    });
    return { messages, text, setup: { files, profile: 'Sequence-Negation: not\n' } };
  });

describeWithNmh('random message specs', () => {
  test.each([
    { command: ['mhpath'], allowNew: true },
    { command: ['scan', '-format', '%(msg)'], allowNew: false },
  ])('select what they do in $command.0', ({ command, allowNew }) => {
    let selections = 0;
    const property = fc.property(folder, fc.array(specs, { minLength: 25, maxLength: 25 }), (given, lists) => {
      const home = new Home(given.setup);
      const { sequences } = parseSequenceFile(given.text, given.messages, []);
      for (const list of lists) {
        const { stdout, status } = home.run('nmh', [...command, ...list]);
        const theirs = status === 0 ? stdout.match(/\d+$/gm)?.map(Number) : 'error';
        let ours: number[] | 'error' = 'error';
        try {
          ours = expandSpecs({ messages: given.messages, sequences }, list, { negation: 'not', allowNew });
          selections++;
        } catch (error) {
          if (!(error instanceof MailhouseError)) throw error;
        }
        expect(ours, `${list.join(' ')} in ${given.messages} with ${JSON.stringify(given.text)}`).toEqual(theirs);
      }
    });
    fc.assert(property, { seed: 20, numRuns: 20, endOnFailure: true });
    expect(selections).toBeGreaterThan(50);
  });

  test('may select nothing once another has selected something', () => {
    const files = folderFiles('inbox', { 3: '', '.mh_sequences': 'gone: 9\n' });
    expect(new Twins({ files }).compare('mhpath 3 gone gone=1; mhpath gone 3').stdout).toBe('~/Mail/inbox/3\n');
  });

  test('are refused in the words of nmh', () => {
    const files = folderFiles('inbox', { 3: '', 5: '', '.mh_sequences': 'cur: 4\na: 3\nb: 9\nfull: 3 5\n' });
    const bad = ['0', '3x', '5-3', '1-2', 'first=9', '4', 'cur', 'b', 'notfull', 'a:next', 'a=2', 'absent'];
    const line = bad.map((spec) => `mark -list ${spec}`).join('; ');
    new Twins({ files, profile: 'Sequence-Negation: not\n' }).compare(line, { stderr: true });
  });
});
