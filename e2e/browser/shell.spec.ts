import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { test } from './app.fixture.ts';
import { countRenders } from './renders.fixture.ts';

const letters = (folder: string, subjects: string[]) =>
  Object.fromEntries(subjects.map((subject, at) => [`${folder}/${at + 1}`, letter(subject)]));

test('the everyday view by mouse: folders by role, context menus, and panes that resize', async ({ app, page }) => {
  const news = Array.from({ length: 700 }, (_, at) => `News ${at + 1}`);
  const renders = await countRenders(page);
  const tree = await app.open({
    ...letters('inbox', ['One', 'Two', 'Three', 'Four']),
    ...letters('lists', news),
  });
  await app.useView('everyday');
  const item = (name: string) => page.getByRole('menuitem', { name, exact: true });
  const rightClick = { button: 'right' } as const;

  const links = page.getByRole('navigation', { name: 'Folders' }).getByRole('link');
  await expect(links).toHaveText(['Inbox', 'Drafts', 'Sent', 'Archive', 'Trash', 'lists']);
  await app.folder('Sent').click();
  await expect(page.getByRole('heading', { name: 'No sent mail' })).toBeVisible();
  await expect(page).toHaveTitle('Sent – Mailhouse');
  await page.keyboard.type('gi');

  await test.step('j draws only the list and the reader, and a new count only its folder’s line', async () => {
    const outside = async () => (await renders()).filter((part) => !/^(?:row|list|toolbar|reader)/.test(part));
    await app.row('Four').click();
    await expect(app.message).toContainText('All about Four.');
    await renders();
    await page.keyboard.press('j');
    await expect(app.message).toContainText('All about Three.');
    expect(await outside()).toEqual([]);
    tree.write('lists/.mh_sequences', 'unseen: 1-3 700\n');
    await expect(app.folder('lists')).toHaveText('lists4');
    expect((await outside()).filter((part) => !part.startsWith('<svg'))).toEqual([
      expect.stringContaining('data-unseen'),
    ]);
    await page.keyboard.press('Escape');
  });

  // A row outside the selection stands for itself, and one inside for all of it.
  await app.row('One').click({ modifiers: ['Control'] });
  await app.row('Two').click({ modifiers: ['Control'] });
  const three = await app.row('Three').boundingBox();
  await app.row('One').click(rightClick);
  await expect(page.getByRole('menu', { name: '2 selected messages' })).toBeVisible();
  await page.mouse.click(three.x + 80, three.y + 20, rightClick);
  await expect(page.getByRole('menu', { name: 'This message' })).toBeVisible();
  await item('Delete').click();
  await expect(app.notices).toContainText('Moved to Trash.');
  await app.row('Two').click(rightClick);
  await expect(item('Archive')).toBeVisible();
  await expect(item('Reply')).toBeHidden();
  await item('Archive').click();
  await expect(app.notices).toContainText('Moved 2 messages to Archive.');
  await expect
    .poll(() => ['inbox', 'archive', 'trash'].map((folder) => tree.subjects(folder).length))
    .toEqual([1, 2, 1]);

  await app.row('Four').click();
  await page.keyboard.press('ContextMenu');
  await expect(page.getByRole('menu')).toBeFocused();
  await page.keyboard.press('Escape');
  await expect(page.getByRole('listbox', { name: 'Messages' })).toBeFocused();
  await page.keyboard.press('ContextMenu');
  await expect(page.getByRole('menu')).toBeFocused();
  await page.keyboard.press('ArrowDown');
  await expect(item('Reply')).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(app.field('Subject')).toHaveValue('Re: Four');
  await app.button('Add Bcc').click();
  await expect(app.field('Bcc')).toBeFocused();
  await app.button('Save and close').click();

  // The oldest of these are not on the device, and the folder is not the one that shows.
  await app.folder('lists').click(rightClick);
  await item('Mark all read').click();
  await expect(app.notices).toContainText('Marked 4 messages read.');
  await expect(app.folder('lists')).toHaveText('lists');
  await app.button('Undo').click();
  await expect(app.folder('lists')).toHaveText('lists4');
  await app.folder('lists').click(rightClick);
  await item('Rename…').click();
  await app.field('Folder name').fill('news');
  await page.keyboard.press('Enter');
  await expect(app.folder('news')).toHaveText('news4');
  await expect(app.message).toContainText('Four');

  const list = page.getByRole('region', { name: 'Folder', exact: true });
  const before = await list.boundingBox();
  await page.mouse.move(before.x + before.width + 3, 400);
  await page.mouse.down();
  await page.mouse.move(before.x + before.width + 103, 400, { steps: 3 });
  await page.mouse.up();
  await page.getByRole('separator', { name: 'Width of the folders' }).press('ArrowRight');
  await page.addInitScript(() => {
    new MutationObserver(() => {
      window.firstBox ??= document.querySelector('[aria-label=Folder]')?.getBoundingClientRect().toJSON();
    }).observe(document, { childList: true, subtree: true });
  });
  await page.reload();
  await expect(app.row('Four')).toBeVisible();
  const first = await page.evaluate(() => window.firstBox);
  expect([first.x - before.x, Math.round(first.width - before.width)]).toEqual([16, 100]);
  await page.getByRole('separator', { name: 'Width of the list' }).dblclick();
  expect((await list.boundingBox()).width).toBe(before.width);
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true });

  test('Back closes the top thing, a double tap counts once, and Compose covers nothing', async ({ app, page }) => {
    const subjects = Array.from({ length: 20 }, (_, at) => `Letter ${at + 1}.`);
    await app.open({ ...letters('inbox', subjects), ...letters('work', ['Plan', 'Budget']) });
    await app.useView('everyday');
    const [dialog, menu, heading] = [
      page.getByRole('dialog'),
      page.getByRole('menu'),
      page.getByRole('heading', { level: 1 }),
    ];
    const selected = page.getByText('1 selected');
    const goTo = async (folder: string) => {
      await page.getByRole('link', { name: 'Folders' }).click();
      await app.folder(folder).click();
      await expect(heading).toHaveText(folder);
    };
    const back = () => page.evaluate(() => history.back());
    /** Where the page is in the browser's history. */
    const expectSteps = (steps: number) =>
      expect.poll(() => page.evaluate(() => navigation.currentEntry.index)).toBe(start + steps);
    const start = await page.evaluate(() => navigation.currentEntry.index);

    await goTo('work');
    await app.row('Plan').click({ modifiers: ['Control'] });
    await app.button('More for the selection').click();
    await expect(menu).toBeVisible();
    await back();
    await expect(menu).toBeHidden();
    await app.button('More for the selection').click();
    await page.getByRole('menuitem', { name: 'Snooze' }).click();
    await expect(dialog).toBeVisible();
    await expectSteps(3);
    await back();
    await expect(dialog).toBeHidden();
    await expect(selected).toBeVisible();
    await back();
    await expect(selected).toBeHidden();
    await page.keyboard.press(':');
    await expect(dialog).toBeVisible();
    await back();
    await expect(dialog).toBeHidden();
    await expect(heading).toHaveText('work');
    await expectSteps(1);

    // No entry is left by a dialog that is cancelled, reloaded away, or whose answer leads elsewhere.
    await page.keyboard.press('?');
    await expectSteps(2);
    await app.button('Close').click();
    await expectSteps(1);
    await page.keyboard.press('?');
    await expectSteps(2);
    await page.reload();
    await expectSteps(1);
    await app.row('Plan').click();
    await app.button('Move').click();
    await dialog.getByRole('option', { name: 'Archive' }).click();
    await expect(app.rows).toHaveText([/Budget/]);
    await expectSteps(1);
    await page.keyboard.type('gf');
    await dialog.getByRole('option', { name: 'Archive' }).click();
    await expect(app.rows).toHaveText([/Plan/]);
    await expectSteps(2);
    await back();
    await expect(heading).toHaveText('work');
    await back();
    await expect(heading).toHaveText('Inbox');

    // The browser is told when each tap came, so a busy machine can't make two single taps of them.
    const input = await page.context().newCDPSession(page);
    const doubleTap = async (target) => {
      const { x, y, width, height } = await target.boundingBox();
      const touchPoints = [{ x: x + width / 2, y: y + height / 2 }];
      const begun = Date.now() / 1000;
      for (const timestamp of [begun, begun + 0.2]) {
        await input.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints, timestamp });
        await input.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [], timestamp });
        await expect(target).toBeHidden();
      }
    };
    // A row lies under this choice.
    await app.row('Letter 20.').click();
    await app.button('Move').click();
    await doubleTap(dialog.getByRole('option', { name: 'work' }));
    await expect(app.notices).toContainText('Moved to work.');
    await expect(heading).toBeVisible();
    await expectSteps(0);
    await app.row('Letter 19.').click();
    await page.evaluate(() => {
      window.clicks = 0;
      addEventListener('click', () => window.clicks++);
    });
    await doubleTap(app.button('Delete'));
    await expect(app.notices).toContainText('Moved to Trash.');
    expect(await page.evaluate(() => window.clicks)).toBe(1);

    await page.getByRole('listbox', { name: 'Messages' }).evaluate((list) => list.scrollTo(0, list.scrollHeight));
    const compose = await app.button('Compose').boundingBox();
    expect(compose.y).toBeGreaterThan(844 * 0.8);
    for (const other of [app.notices, app.row('Letter 1.')]) {
      const { y, height } = await other.boundingBox();
      expect(y + height).toBeLessThanOrEqual(compose.y);
    }
  });
});
