import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { OWNER, test } from './app.fixture.ts';

test('the printed link leads to an inbox of sample mail; nothing else claims the server', async ({ app, page }) => {
  await app.site.start();
  await page.goto(app.site.origin);
  await expect(page.getByRole('heading')).toHaveText('Mailhouse is not set up yet');
  await page.goto(`${app.site.origin}/setup#guess`);
  await expect(page.getByText('This set-up link is not valid')).toBeVisible();

  await app.setUp('Sample mail', 'MH view');
  await expect(app.rows.first()).toContainText('Welcome to Mailhouse');
  await expect(app.folder('inbox')).toHaveAccessibleName('inbox 3 unseen');
  await expect(app.folder('allotments')).toHaveAccessibleName('allotments 1 unseen');

  await app.button('Sign out').click();
  await app.signIn(OWNER, 'not the password');
  await expect(page.getByText('The email or the password is wrong.')).toBeVisible();
  await app.signIn();
  await expect(app.rows).toHaveCount(7);
});

test('set-up mounts the tree of ~/.mh_profile, and offers what the profile lacks', async ({ app, page }) => {
  const tree = app.site.tree('.', { 'inbox/1': letter('From before') }, 'Editor: vi');
  await app.site.start();
  await app.setUp('My MH mail');
  await expect(app.rows).toHaveText([/From before/]);

  await app.button('Add').click();
  await expect(page.getByText('Add to your MH profile')).toBeHidden();
  expect(tree.read('../.mh_profile')).toBe('Path: Mail\nEditor: vi\nUnseen-Sequence: unseen\nDraft-Folder: drafts\n');
});
