import { expect, test } from 'vitest';
import { withFolderRenamed } from './renamed-folder.ts';

test.each([
  ['in:work budget', 'in:"old jobs" budget'],
  ['-IN:+Work/2024/ OR folder: "work"', '-IN:"old jobs/2024" OR folder:"old jobs"'],
  ['in:(home OR work) work subject:(work)', 'in:(home OR "old jobs") work subject:(work)'],
  ['in:(home subject:work)', 'in:(home subject:work)'],
  ['in:workshop in:home/work "in:work"', 'in:workshop in:home/work "in:work"'],
  ['pick +work/a -subject +work -and -from x', 'pick "+old jobs/a" -subject +work -and -from x'],
  ['-lbrace -from x -rbrace +work', '-lbrace -from x -rbrace "+old jobs"'],
])('%s follows work to its new name', (search, renamed) => {
  expect(withFolderRenamed(search, { folder: 'work', to: 'old jobs', hasNamesake: false })).toBe(renamed);
});

test('a search names a folder as it was typed, and leaves a namesake in another case alone', () => {
  expect(withFolderRenamed('in:a/2026', { folder: 'a/%2026', to: 'b', hasNamesake: false })).toBe('in:b');
  expect(withFolderRenamed('in:work in:Work', { folder: 'Work', to: 'b', hasNamesake: true })).toBe('in:work in:b');
});
