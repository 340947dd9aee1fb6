import { expect } from '@playwright/test';
import { PASSWORD } from '../server/site.fixture.ts';
import { OWNER, test } from './app.fixture.ts';

test('set-up asks for a name and a view, which follows the account to each device', async ({ app, page, relay }) => {
  await app.site.start();
  await page.goto(app.setUpLink);
  await page.getByLabel('Your name').fill('Zoë Müller');
  await page.getByLabel('Email').fill(OWNER);
  await page.getByLabel('Password').fill(PASSWORD);
  await page.getByLabel('Recovery address').fill(OWNER);
  await expect(page.getByRole('radio', { name: 'Everyday view' })).toBeChecked();
  await app.button('Create account').click();
  await expect(page.getByText('one that you can read without this account')).toBeVisible();
  await page.getByLabel('Recovery address').fill('zoe@home.example');
  await app.button('Create account').click();
  await app.button('Compose').click();
  await expect(page.getByRole('main')).toContainText('Zoë Müller');
  expect(relay.received.map(({ to }) => to)).toEqual([['zoe@home.example']]);

  await page.goto(`${app.site.origin}/?view=settings&section=appearance`);
  const isMhView = page.getByRole('checkbox', { name: 'MH view' });
  await expect(isMhView).not.toBeChecked();
  await app.useView('MH');
  await expect(isMhView).toBeChecked();
  await page.keyboard.press('Control+k');
  await page.getByRole('dialog').getByRole('combobox').fill('everyday');
  await page.getByRole('option', { name: 'Switch to the everyday view' }).click();
  await expect(isMhView).not.toBeChecked();

  await page.evaluate(() => navigator.serviceWorker.ready);
  await app.site.stop();
  await page.reload();
  await expect(isMhView).not.toBeChecked();
  await isMhView.click();
  await expect(page.getByText('The view was not changed.')).toBeVisible();
  await expect(isMhView).not.toBeChecked();
});
