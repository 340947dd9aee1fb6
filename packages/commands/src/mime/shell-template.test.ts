import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { expandCommand } from './shell-template.ts';

function run(template: string, value: string | string[]): string {
  const { script, environment } = expandCommand(template, (code) => (code === '{name}' ? value : undefined));
  return execFileSync('/bin/sh', ['-c', script], { env: environment, encoding: 'utf8' });
}

const AWKWARD = `a  b'; echo "$(echo x)" \`echo y\` * \\`;

test.each([
  ['printf [%%s] x%{name}', `[x${AWKWARD}]`],
  ['printf [%%s] "x %{name}"', `[x ${AWKWARD}]`],
  ["printf [%%s] 'x %{name}'", `[x ${AWKWARD}]`],
  [`printf [%%s] "it's" '\\' \\" %{name} %z`, `[it's][\\]["][${AWKWARD}][%z]`],
])('a value stays one word of text in %s', (template, output) => {
  expect(run(template, AWKWARD)).toBe(output);
});

test('a list gives a word each, and a control character gives a question mark', () => {
  expect(run('printf [%%s] %{name}', ['a b', 'c\0\x1b'])).toBe('[a b][c??]');
});
