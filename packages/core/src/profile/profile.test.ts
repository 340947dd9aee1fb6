import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SourceError } from '../errors.ts';
import { parseProfile } from './profile.ts';

test('the first entry of a name counts, in any letter case', () => {
  const profile = parseProfile('Path : Mail \n#: note\nscan: -width\n\t80\nSCAN: -clear\nempty:\n\n\n', 'profile');
  expect(['path', 'Scan', 'empty', 'absent'].map(profile.get)).toEqual(['Mail', '-width  80', '', undefined]);
});

test('a fault is placed by its line, continuation lines counted', () => {
  expect(() => parseProfile('a: 1\n 2\njunk\n', 'profile')).toThrow('profile:3: expected "name: value", found "junk"');
  expect(() => parseProfile(' a: 1\n', 'profile')).toThrow(/^profile:1: an indented line/);
});

test('any text gives one-line values or a SourceError', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b: ', ':', ' ', '\t', '\n', '\r', '#', '\ufeff', '\0') });
  const property = fc.property(text, (source) => {
    let values: string[];
    try {
      values = parseProfile(source, 'profile').components.map(({ name, value }) => name + value);
    } catch (error) {
      return error instanceof SourceError;
    }
    return values.every((value) => !/[\r\n]/.test(value));
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});
