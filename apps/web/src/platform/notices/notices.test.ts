import { expect, test } from 'vitest';
import { notices, notify } from './notices.ts';

test('new mail replaces older new mail, but not the chance to undo', () => {
  notify({ text: 'Moved to trash.' });
  for (const text of ['First', 'Second']) notify({ text, isAside: true });
  expect(notices.get().map(({ text }) => text)).toEqual(['Moved to trash.', 'Second']);
});
