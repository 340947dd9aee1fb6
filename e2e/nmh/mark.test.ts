import { expect, test } from 'vitest';
import { filingTree } from './filing-tree.fixture.ts';
import { describeWithNmh } from './installation.fixture.ts';
import { Twins } from './twins.fixture.ts';

describeWithNmh('mark', () => {
  test.each([
    'mark; mark +done; mark -list -seq absent -seq work',
    'mark -list 4 5; mark -list 4 5 -noempty -norange; mark -list -seq absent -noempty',
    'mark -list -seq absent -seq unseen -noempty -empty -norange -range',
    'mark -seq a -seq b; mark -seq a -add 3-5',
    'mark -seq work -zero 12; mark -seq work -zero -nozero 3',
    'mark -seq unseen -delete 4 10; mark -seq work -delete all',
    'mark -seq rest -delete -zero 3',
    'mark -seq work -delete -seq absent 3',
    'mark -delete -add -seq work 4; mark -seq work -add -list',
    'mark -seq work -nopublic 4; mark -seq work 12; mark; mark -list -seq work',
    'mark -seq work -nopublic 4; mark -seq work -delete -public 4',
    'mark -seq cur 3 5; mark',
    'mark -seq cur -delete 10; mark -seq cur -nopublic 4; mark',
    'mark +done -seq work -delete all; mark -seq cur -delete 1',
    'mark -seq Work 4; mark',
    'echo "old: 1-3 7 120-999" >> Mail/inbox/.mh_sequences; mark -seq a',
    'mark -add',
    'mark -seq 1a; mark -seq a-b; mark -seq all; mark -seq ""',
    'mark +empty',
    'mark -seq a 99',
  ])('%s', (line) => {
    new Twins(filingTree()).compare(line, { stderr: true });
  });

  test('keeps every sequence private if mh-sequences is empty', () => {
    new Twins(filingTree({ profile: 'mh-sequences:\n' })).compare('mark -seq a 3; mark; mark -seq b -public 3');
  });

  test('makes the sequences of a read-only folder private', () => {
    const twins = new Twins(filingTree({ modes: { 'Mail/inbox': 0o555 } }));
    expect(twins.compare('mark; mark -seq work 4; mark').stdout).toContain('work (private): 3-5');
    twins.compare('mark -seq other -public 4', { stderr: true });
  });
});
