import { expect, test } from 'vitest';
import { netrcEntries } from './netrc.ts';

test('reads quotes, escapes, macros, comments and the default entry', () => {
  const text = `# machine host login old\r
default login anyone\r
machine other macdef init\r
machine host login macro\r
\r
machine HOST login default password "a \\"b\\" #c" account x\r
machine host login two password d\\ e,f`;
  expect(netrcEntries(text, 'netrc', 'Host')).toEqual([
    { machine: 'host', login: 'default', password: 'a "b" #c' },
    { machine: 'host', login: 'two', password: 'd e,f' },
    { login: 'anyone' },
  ]);
});

test('names the line of a keyword without a value', () => {
  expect(() => netrcEntries('machine a\nlogin', 'netrc', 'a')).toThrow('netrc:2: "login" has no value');
});

test('a password in another encoding is refused, for its own machine only', () => {
  const text = 'machine old password caf\udce9\nmachine new password café\n';
  expect(() => netrcEntries(text, '.netrc', 'old')).toThrow('the entry for old in .netrc is not UTF-8');
  expect(netrcEntries(text, '.netrc', 'new')).toEqual([{ machine: 'new', password: 'café' }]);
});
