import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folderNameFault } from '../sync/folder-name.ts';
import { readFolderName, spellFolder } from './folder-spelling.ts';
import { isFreeSequence, readLabel, spellLabel } from './label-spelling.ts';

const layout = { unseen: ['unseen'], previous: ['pseq'], negation: 'not' };
const SEEDED = { seed: 13, numRuns: 5000 };
const textOf = (...pieces) =>
  fc
    .array(
      fc.oneof({ weight: 6, arbitrary: fc.constantFrom(...pieces) }, fc.string({ unit: 'grapheme', maxLength: 2 })),
      {
        maxLength: 8,
      },
    )
    .map((parts) =>
      parts
        .join('')
        .replace(/\p{Cc}/gu, '')
        .trim(),
    )
    .filter(Boolean);

test.each([
  ['todo', 'todo'],
  ['Q3', 'Q3'],
  ['Follow up', 'FollowX20Xup'],
  ['Büro', 'BXfcXro'],
  ['日本語', 'X65e5XX672cXX8a9eX'],
  ['🎉', 'X1f389X'],
  ['#1', 'X23X1'],
  ['2026', 'X0X2026'],
  ['new', 'X0Xnew'],
  ['notes', 'X0Xnotes'],
  ['flagged', 'X0Xflagged'],
  ['Unseen', 'X0XUnseen'],
  ['pseq', 'X0Xpseq'],
])('the label %s is the sequence %s', (label, sequence) => {
  expect([spellLabel(layout, label), readLabel(sequence)]).toEqual([sequence, label]);
});

test('sequences that people named read as they are', () => {
  const names = [
    'notes',
    'XXL',
    'TeX',
    'X11',
    'X41X',
    'aX20X',
    'aX0aXb',
    'Xd800X',
    'XffffffX',
    'X0X',
    'to-do',
    'aX020Xb',
  ];
  expect(names.map(readLabel)).toEqual(names);
  expect(spellLabel({ unseen: ['unseen'] }, 'notes')).toBe('notes');
  expect(['', ' a', 'a\nb', '\ud800'].flatMap((label) => spellLabel(layout, label) ?? [])).toEqual([]);
});

test('any label reads back, from a sequence that nmh can name', () => {
  const labels = textOf('X', 'X', 'Y', '0', '0X', '20', 'fc', '58', 'a', ' ', 'not', 'all', 'cur', 'X20X');
  fc.assert(
    fc.property(labels, fc.constantFrom(undefined, 'not', '!', 'X', 'Y', 'a'), (label, negation) => {
      const sequence = spellLabel({ ...layout, negation }, label);
      expect([readLabel(sequence), isFreeSequence({ ...layout, negation }, sequence)]).toEqual([label, true]);
    }),
    SEEDED,
  );
});

test.each([
  ['Follow up/Büro', 'Follow up/Büro'],
  ['2026', '%2026'],
  ['work/2026/#1', 'work/%2026/%#1'],
  ['.NET', '%.NET'],
  ['context/context', '%context/context'],
  ['%2026', '%%2026'],
  ['%done', '%done'],
  ['_2026', '_2026'],
])('the folder %s is the directory %s', (typed, folder) => {
  expect([spellFolder(typed), readFolderName(folder)]).toEqual([folder, typed]);
});

test('any folder name reads back, from a name that the app may make', () => {
  const parts = textOf('%', '.', '..', ',', '#', '+', '@', '1', 'a', 'draft').filter((part) => !part.includes('/'));
  fc.assert(
    fc.property(fc.array(parts, { minLength: 1, maxLength: 3 }), (path) => {
      const folder = spellFolder(path.join('/'));
      expect([readFolderName(folder), folderNameFault(folder)]).toEqual([path.join('/'), undefined]);
    }),
    SEEDED,
  );
});
