import { readdirSync } from 'node:fs';
import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { hasNmh, test } from './app.fixture.ts';

const three = { 'inbox/1': letter('One'), 'inbox/2': letter('Two'), 'inbox/3': letter('Three') };

test('flag, mark unseen, refile, delete and undo all reach the files', async ({ app, page }) => {
  const tree = await app.open({ ...three, 'work/old/1': letter('Filed') });
  await app.row('One').click();
  await app.button('Flag').click();
  await app.button('Mark unseen').click();
  await expect(app.row('One')).toHaveAccessibleDescription('unseen, flagged');
  await expect(() => expect(tree.read('inbox/.mh_sequences')).toBe('flagged: 1\nunseen: 1\n')).toPass();

  await app.row('Two').click();
  await app.button('Refile').click();
  await app.field('Folder').fill('old');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await expect.poll(() => tree.subjects('work/old')).toEqual(['Filed', 'Two']);
  await app.button('Undo').click();
  await expect(app.rows).toHaveText([/Three/, /^2.*Two/, /One/]);

  await app.row('Three').click();
  await app.button('Delete').click();
  await app.folder('trash').click();
  await app.row('Three').click();
  await app.button('Delete').click();
  await page.getByRole('alertdialog').getByRole('button', { name: 'Delete' }).click();
  await expect(page.getByText('No messages')).toBeVisible();
  await expect.poll(() => [tree.subjects('inbox'), tree.subjects('trash')]).toEqual([['One', 'Two'], []]);
  // For good: not even a backup, as rmm would leave.
  await expect.poll(() => readdirSync(tree.path('trash')).filter((name) => name !== '.mh_sequences')).toEqual([]);
});

test('what nmh does shows without a reload, and the open message stays the same one', async ({ app }) => {
  test.skip(!hasNmh, 'nmh was not found');
  const tree = await app.open(three);
  await app.row('Three').click();

  tree.nmh('rcvstore +inbox; rmm +inbox 1; folder -pack; mark 1 -sequence flagged', letter('Four'));
  await expect(app.rows).toHaveText([/^3.*Four/, /^2.*Three/, /^1.*Two/]);
  await expect(app.row('Two')).toHaveAccessibleDescription('flagged');
  await expect(app.folder('inbox')).toHaveAccessibleName('inbox 1 unseen');

  tree.nmh('folder -create +done/today; refile -src +inbox 2 +done/today');
  await expect(app.folder('today')).toBeVisible();
  await expect(app.message).toContainText('This message is now in done/today');
  await app.button('Delete').click();
  await expect.poll(() => tree.subjects('trash')).toEqual(['Three']);
});

test('a change made while the server is down shows at once, and waits for it', async ({ app, page }) => {
  const tree = await app.open(three);
  await app.row('Two').click();
  await expect(app.message).toContainText('All about Two');
  await app.site.stop();
  await app.button('Delete').click();
  await expect(app.rows).toHaveText([/Three/, /One/]);
  await expect(page.getByText('Offline, with 1 change waiting.')).toBeVisible();

  await app.site.start();
  await expect.poll(() => tree.subjects('trash')).toEqual(['Two']);
  tree.write('inbox/8', letter('Later'));
  await expect(app.rows).toHaveText([/Later/, /Three/, /One/]);
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

  test('one pane shows at a time, and the back gesture leads up', async ({ app, page }) => {
    await app.open({ ...three, 'work/1': letter('Filed', {}, `${'wide'.repeat(100)}\n`) });
    await expect(app.folder('work')).toBeHidden();
    await page.getByRole('link', { name: 'Folders' }).tap();
    await app.folder('work').tap();
    await app.row('Filed').tap();
    await expect(app.message).toContainText('widewide');
    await expect(app.rows).toHaveCount(0);
    expect(await app.message.evaluate((element) => element.scrollWidth)).toBe(390);
    for (const button of await page.getByRole('main').getByRole('button').all()) {
      const { x, width, height } = await button.boundingBox();
      expect([width >= 44, height >= 44, x + width <= 390]).toEqual([true, true, true]);
    }

    await page.goBack();
    await expect(app.rows).toHaveText([/Filed/]);
    await page.goBack();
    await expect(app.rows).toHaveCount(3);
  });
});
