import { expect, test } from 'vitest';
import { initialsOf } from './initials.ts';

test.each([
  ['Anne-Marie van der Berg', 'AB'],
  ['Müller, Jürgen', 'JM'],
  ['Kim Lee, PhD', 'KL'],
  ['élodie (Accounts)', 'É'],
  ["'Kim Lee' via Team list", 'KL'],
  ['山田 太郎', '山'],
  ['🎉', 'JD'],
  ['', 'JD'],
])('the initials of "%s" are %s', (name, initials) => {
  expect(initialsOf(name, 'jo.doe@example.org')).toBe(initials);
});
