import { existsSync } from 'node:fs';
import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { expectAccessible } from './accessibility.fixture.ts';
import { hasNmh, test } from './app.fixture.ts';
import { REPORT } from './mail.fixture.ts';

const PROFILE = 'Unseen-Sequence: unseen\nDraft-Folder: drafts\nSequence-Negation: not\n';
const FILES = {
  ...Object.fromEntries(['Ant', 'Bee', 'Cat', 'Dog', 'Elk'].map((name, at) => [`inbox/${at + 1}`, letter(name)])),
  'inbox/.mh_sequences': 'homework: 1\n',
  'homework/1': REPORT,
  'outbox/1': letter('Posted'),
};

test('labels and folders take any name, Enter takes what was typed, and search finds them', async ({ app, page }) => {
  test.skip(!hasNmh, 'nmh was not found');
  const tree = await app.open(FILES, PROFILE);
  await app.useView('everyday');
  const dialog = page.getByRole('dialog');
  const ask = async (subject: string, key: string) => {
    await app.row(subject).click();
    await expect(app.message).toContainText(`All about ${subject}`);
    await page.keyboard.press(key);
  };
  const pick = async (subject: string, key: 't' | 'v', text: string) => {
    await ask(subject, key);
    await app.field(key === 't' ? 'Label' : 'Folder').pressSequentially(text);
    await page.keyboard.press('Enter');
    await expect(dialog).toBeHidden();
  };

  for (const label of ['notes', 'Follow up']) await pick('Bee', 't', label);
  await expect(app.notices).toContainText('Labelled Follow up.');
  await pick('Bee', 't', 'home');
  await expect(app.message).toContainText(/notes.*Follow up.*home/);
  await expect.poll(() => tree.read('inbox/.mh_sequences')).toContain('home: 2');
  expect(tree.nmh(`for name in X0Xnotes FollowX20Xup home homework; do scan -format '%{subject}' $name; done`)).toBe(
    'Bee\nBee\nBee\nAnt\n',
  );
  expect(tree.nmh('pick notX0Xnotes')).toBe('1\n3\n4\n5\n');

  await pick('Cat', 'v', 'home');
  await pick('Dog', 'v', 'sent/2026');
  await expect.poll(() => [tree.subjects('home'), tree.subjects('outbox/%2026')]).toEqual([['Cat'], ['Dog']]);
  expect(existsSync(tree.path('sent'))).toBe(false);
  expect(tree.nmh('folders -fast -recurse')).toContain('outbox/%2026\n');
  await expect(app.folder('2026')).toBeVisible();

  // Where the message is already, Enter does not fall through to a longer name.
  await app.folder('home').click();
  await ask('Cat', 'v');
  await app.field('Folder').pressSequentially('home\n');
  await expect(dialog.getByRole('alert')).toHaveText('That is where it is.');
  await page.keyboard.press('Escape');
  await expect(dialog).toBeHidden();
  await page.keyboard.press('b');
  await page.getByLabel('Another time').fill('2999-01-02T08:30');
  await page.keyboard.press('Enter');
  await expect.poll(() => tree.subjects('snoozed')).toEqual(['Cat']);

  const box = page.getByRole('searchbox', { name: 'Search' });
  await box.fill('from:jurgen -lunch');
  await app.button('Filters').click();
  await expect(app.field('From')).toHaveValue('jurgen');
  await expectAccessible(page);
  await page.getByLabel('Has attachment').check();
  await page.getByLabel('On or after').fill('2001-02-03');
  await app.field('Folder').selectOption('homework');
  await app.button('Search').click();
  await expect(box).toHaveValue('from:jurgen in:homework has:attachment after:2001-02-03 -lunch');
  await expect(app.rows).toHaveText([/Quarterly report/]);

  await app.folder('2026').click();
  await expect(app.rows).toHaveText([/Dog/]);
  await app.site.stop();
  await box.fill('label:"follow up" OR in:sent/2026');
  await expect(page.getByText('Only the mail stored on this device was searched.')).toBeVisible();
  await expect(app.rows).toHaveCount(2);
  await expect(app.row('Bee')).toContainText('Follow up');
});
