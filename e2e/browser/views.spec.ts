import { symlinkSync } from 'node:fs';
import { expect } from '@playwright/test';
import { Client } from '../server/client.fixture.ts';
import { letter, PASSWORD } from '../server/site.fixture.ts';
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

test('a rename elsewhere is followed here, and the trash is emptied of what was seen', async ({ app, page }) => {
  const old = Array.from({ length: 2300 }, (_, at) => [`Trash/${at + 1}`, letter(`Old ${at}`)]);
  const tree = await app.open({ 'work/a/1': letter('Plan'), 'work/a/2': letter('Budget'), ...Object.fromEntries(old) });
  await app.useView('everyday');
  const other = await Client.signedIn(app.site, OWNER);
  const { id } = (await other.api.session.current.query()).account;
  const stored = (name) => page.evaluate((key) => JSON.parse(localStorage[key]), `mailhouse.${name}.${id}`);
  const order = { sort: 'subject', isAscending: true };
  await page.evaluate(
    ({ id, order }) => {
      localStorage[`mailhouse.offline.${id}`] = JSON.stringify({ version: 1, wholeFolders: ['work/a'] });
      localStorage[`mailhouse.arrangements.${id}`] = JSON.stringify({ version: 1, orders: [['work/a', order]] });
    },
    { id, order },
  );
  await other.api.search.save.mutate({ name: 'Mine', query: 'in:work' });
  await page.goto(`${app.site.origin}/?folder=work/a`);
  await app.row('Plan').click();
  await app.button('Delete').click();
  await expect.poll(() => tree.subjects('work/a')).toEqual(['Budget']);
  await other.apply({ type: 'rename-folder', folder: 'work', to: 'jobs' });
  await expect(page).toHaveURL(/folder=jobs%2Fa/);
  await expect(app.folder('Mine')).toHaveAttribute('title', 'in:jobs');
  await page.keyboard.press('z');
  await expect.poll(() => tree.subjects('jobs/a')).toEqual(['Plan', 'Budget']);
  expect([(await stored('offline')).wholeFolders, (await stored('arrangements')).orders]).toEqual([
    ['jobs/a'],
    [['jobs/a', order]],
  ]);

  symlinkSync(app.site.data, tree.path('away'));
  await expect(page.getByRole('list', { name: 'Folders that are not shown' })).toContainText(/away.*leads out/);

  await app.folder('Trash').click();
  await expect(page.getByText('Kept here until you empty it.')).toBeVisible();
  await app.button('Empty trash').click();
  const question = page.getByRole('alertdialog', { name: 'Delete 2,300 messages for good?' });
  tree.write('Trash/2301', letter('Meanwhile'));
  await expect(page.getByText('Meanwhile', { exact: true })).toBeAttached();
  await question.getByRole('button', { name: 'Delete' }).click();
  await expect(page.getByText('Deleted 2,300 messages for good.')).toBeVisible({ timeout: 60_000 });
  expect(tree.subjects('Trash')).toEqual(['Meanwhile']);

  await page.goto(`${app.site.origin}/?view=settings&section=folders`);
  await page.getByLabel('after 30 days in the trash').check();
  await page.getByLabel('Deleted mail').selectOption('jobs/a');
  await app.button('Save').click();
  await expect(app.folder('Trash').first()).toHaveAttribute('href', /jobs%2Fa/);
  await app.folder('Trash').first().click();
  await expect(page.getByText('Kept here for 30 days.')).toBeVisible();
  await expect(app.rows).toHaveCount(2);
  await app.site.stop();
  await app.button('Empty trash').click();
  await page.getByRole('alertdialog').getByRole('button', { name: 'Delete' }).click();
  await expect(page.getByText('2 messages will be deleted when the server can be reached.')).toBeVisible();
  await app.site.start();
  await expect.poll(() => tree.subjects('jobs/a')).toEqual([]);
});
