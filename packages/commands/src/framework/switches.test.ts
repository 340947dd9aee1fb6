import { expect, test } from 'vitest';
import { parseArguments } from './switches.ts';

const table = {
  form: { argument: 'file', help: '' },
  format: { argument: 'string', shortest: 5, anyText: true, help: '' },
  link: { negatable: true, help: '' },
  list: { help: '' },
  sequence: { argument: 'name', negatable: true, help: '' },
} as const;

const parse = (line: string) => parseArguments(table, line.split(' '));

test('abbreviations, -no forms and operands', () => {
  const args = parse('-fo a +in -forma -b 3 -lin -nol @sub');
  expect(args.switches).toEqual({ form: 'a', format: '-b', link: false });
  expect([args.folders, args.words]).toEqual([['+in', '@sub'], ['3']]);
});

test('a -no form forgets the words before it', () => {
  expect(parse('-seq a -noseq -seq b -seq c').all('sequence')).toEqual(['b', 'c']);
});

test.each([
  ['-li', '-li ambiguous.  It matches\n  -link\n  -list'],
  ['-links', '-links unknown'],
  ['-form -link', 'missing argument to -form'],
])('%s is refused', (line, complaint) => {
  expect(() => parse(line)).toThrow(complaint);
});

test('what follows -help is not read', () => {
  expect(parse('-h -bogus').switches).toEqual({ help: true });
});
