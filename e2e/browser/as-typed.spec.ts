import { existsSync, rmSync } from 'node:fs';
import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { test } from './app.fixture.ts';

test('Enter takes the address that was typed, and an undo that fails says so', async ({ app, page }) => {
  const tree = await app.open({ 'inbox/1': letter('Hello', { From: 'Dan <dan@example.com.au>' }) });
  await app.useView('everyday');
  await app.row('Hello').click();
  await app.button('Delete').click();
  await expect.poll(() => existsSync(tree.path('inbox/1'))).toBe(false);
  rmSync(tree.path('trash/1'));
  await page.keyboard.press('z');
  await expect(app.notices).toContainText('This could not be undone in full');

  await page.keyboard.press('Control+k');
  await page.getByRole('dialog').getByRole('combobox').fill('new message');
  await page.keyboard.press('Enter');
  await expect(app.field('To')).toBeVisible();
  tree.write('inbox/2', letter('Again', { From: 'Dan <dan@example.com.au>' }));
  await expect(app.row('Again')).toBeVisible();
  await app.field('To').fill('dan@example.com');
  await expect(page.getByRole('listbox', { name: 'Suggestions' })).toContainText('dan@example.com.au');
  await page.keyboard.press('Enter');
  await page.keyboard.type('ann@example.net\n');
  await expect(app.field('To')).toHaveValue('dan@example.com, ann@example.net, ');
});
