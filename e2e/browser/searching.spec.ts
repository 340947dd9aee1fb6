import { renameSync } from 'node:fs';
import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { OWNER, test } from './app.fixture.ts';
import { REPORT } from './mail.fixture.ts';

const on = (day: number) => ({ Date: `${day} Mar 2024 12:00:00 +0000` });
const KIM = 'Kim Lée <kim@example.org>';
const MAIL = {
  'inbox/1': letter('Lunch', { ...on(1), From: KIM }, 'Shall we try the café?\n'),
  'inbox/2': REPORT,
  'inbox/3': letter(
    'Re: Lunch at noon',
    { ...on(3), From: KIM, 'In-Reply-To': '<Re--Lunch@example.net>' },
    'Noon suits me.\n',
  ),
  'inbox/4': letter(
    'Tokyo',
    { ...on(2), 'Content-Type': 'text/plain; charset=utf-8' },
    '明日の会議は東京で行います。\n',
  ),
  'inbox/.mh_sequences': 'unseen: 1 3-4\n',
  'sent/1': letter(
    'Re: Lunch',
    { ...on(2), From: OWNER, To: KIM, 'In-Reply-To': '<Lunch@example.net>' },
    'Gladly. When?\n',
  ),
  'work/1': letter(
    'News',
    { ...on(5), 'Content-Type': 'text/html' },
    `<p>${'Other news. '.repeat(50)}A Caf&eacute; opens.`,
  ),
};

async function arrange({ page, button }, choice: string) {
  await button('Sort and group').click();
  await page.getByRole('menu').getByText(choice).click();
  await expect(page.getByRole('menu')).toBeHidden();
}

test('conversations span folders, and the list can be flat or sorted', async ({ app, page }) => {
  const tree = await app.open(MAIL);
  await expect(app.rows).toHaveText([/Tokyo/, /Lunch at noon/, /Quarterly/]);
  await expect(app.row('Lunch')).toHaveAccessibleDescription('unseen');
  await expect(app.row('Lunch').getByTitle('messages')).toHaveText('3');

  await app.row('Lunch').click();
  const earlier = page.getByRole('list', { name: 'Earlier in this conversation' }).getByRole('listitem');
  await expect(earlier).toHaveText([/Kim Lée.*café/s, /You.*Gladly.*sent/]);
  await expect.poll(() => tree.read('inbox/.mh_sequences')).toBe('unseen: 4\n');
  await expect(earlier.first()).toContainText('kim@example.org');
  await expect(earlier.last()).not.toContainText(OWNER);
  await expect(app.row('Lunch')).toHaveAccessibleDescription('');
  await expect(app.button('Reply')).toHaveCount(1);

  await earlier.first().locator('summary').first().click();
  await earlier.last().click();
  await page.getByRole('link', { name: 'Open, to answer' }).click();
  await expect(page.getByRole('list', { name: 'Later in this conversation' })).toContainText('Noon suits me');
  await app.button('Flag').click();
  await expect(() => expect(tree.read('sent/.mh_sequences')).toBe('flagged: 1\n')).toPass();

  tree.write('inbox/5', letter('Re: Lunch moved', { ...on(4), References: '<Lunch@example.net> <lost@example.net>' }));
  await expect(app.rows).toHaveText([/Lunch moved/, /Tokyo/, /Quarterly/]);
  await arrange(app, 'Size');
  await expect(app.rows).toHaveText([/Quarterly/, /Lunch moved|Tokyo/, /Lunch moved|Tokyo/]);
  await arrange(app, 'Conversations');
  await arrange(app, 'Date sent');
  await arrange(app, 'Reverse');
  await page.reload();
  await expect(app.rows).toHaveText([/^2/, /^1/, /^4/, /^3/, /^5/]);
  await expect(app.message).toContainText('Gladly');
  await expect(app.message).not.toContainText('Noon suits me');
});

test('search finds as you type, marks matches, acts on the right copy, is saved, and works offline', async ({
  app,
  page,
}) => {
  const tree = await app.open({ ...MAIL, 'work/2': MAIL['inbox/4'] });
  const box = page.getByRole('searchbox', { name: 'Search' });
  await app.folder('sent').click();
  await box.pressSequentially('CAFE');
  await expect(app.rows).toHaveText([/work.*News.*….*A Café opens/, /inbox.*Lunch/]);
  await expect(app.rows.locator('mark')).toHaveText(['Café', 'café']);
  await box.press('Enter');
  await page.keyboard.press('j');
  await expect(page.frameLocator('iframe').locator('mark')).toHaveText('Café');
  await page.keyboard.press('j');
  await expect(app.message.locator('mark')).toHaveText('café');
  await app.button('Reply').click();
  await expect(app.field('Subject')).toHaveValue('Re: Lunch');
  await expect(box).toHaveValue('CAFE');

  await box.fill('会議');
  await expect(app.rows.locator('mark')).toHaveText(['会議', '会議']);
  await app.row('work').click();
  await app.button('Delete').click();
  await expect.poll(() => tree.subjects('work')).toEqual(['News']);
  expect(tree.subjects('inbox')).toContain('Tokyo');

  await box.fill('-from k.m -and -not -subject noon');
  await expect(app.rows).toHaveText([/café/]);
  await box.fill('before:soon');
  await expect(page.getByText('Searched as plain words')).toBeVisible();
  await expect(page.getByText('Nothing found')).toBeVisible();

  await box.fill('from:kim is:unseen');
  await expect(app.rows).toHaveText([/noon/]);
  await app.button('Save this search').click();
  await app.field('Name').fill('Kim');
  await app.button('Save').click();
  await app.button('Clear').click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('sent');
  await page.reload();
  await app.folder('Kim').click();
  await app.row('noon').click();
  await expect(app.row('noon')).toHaveAccessibleDescription('');
  await app.button('Remove this saved search').click();
  await expect(app.folder('Kim')).toBeHidden();
  await expect(app.rows).toHaveCount(1);

  await app.site.stop();
  await box.fill('lunch -in:sent');
  await expect(page.getByText('Only the mail stored on this device')).toBeVisible();
  await expect(app.rows).toHaveText([/noon/, /café/]);
  await app.row('noon').click();
  await expect(app.message).toContainText('Gladly');
});

test('a conversation is filed as a whole, and results are filed from their own folders', async ({ app, page }) => {
  const tree = await app.open({ ...MAIL, 'inbox/.mh_sequences': 'todo: 1\n' });
  await expect(app.row('Lunch')).toHaveText([/todo/]);
  await app.row('Lunch').dragTo(app.folder('work'));
  await expect.poll(() => tree.subjects('work')).toEqual(['News', 'Lunch', 'Re: Lunch at noon']);
  expect(tree.subjects('sent')).toEqual(['Re: Lunch']);
  await app.button('Undo').click();
  await expect(app.row('Lunch')).toHaveText([/todo/]);

  await app.row('Lunch').click({ modifiers: ['Control'] });
  await expect(page.getByText('2 selected')).toBeVisible();
  await page.keyboard.press('t');
  await app.field('Sequence').fill('food');
  await page.keyboard.press('Enter');
  await expect.poll(() => tree.read('inbox/.mh_sequences')).toContain('food: 1 3\n');
  await expect(page.getByRole('dialog')).toBeHidden();

  await page.keyboard.press('/');
  await page.keyboard.insertText('lunch');
  await expect(app.rows).toHaveText([/inbox/, /sent/, /inbox/]);
  for (const key of ['Enter', 'x', 'J', 'e']) await page.keyboard.press(key);
  await expect(app.rows).toHaveText([/archive/, /archive/, /inbox/]);
  await expect.poll(() => tree.subjects('archive')).toEqual(['Re: Lunch at noon', 'Re: Lunch']);
  await page.keyboard.press('z');
  await expect
    .poll(() => ['inbox', 'sent'].map((name) => Object.keys(tree.messages(name)).join()))
    .toEqual(['1,2,3,4', '1']);
  await expect(app.rows).toHaveText([/inbox/, /sent/, /inbox/]);
});

test('conversations are read and answered by keys alone', async ({ app, page }) => {
  const long = letter('Long', on(1), `${'A line.\n'.repeat(200)}`);
  await app.open({ ...MAIL, 'inbox/5': long, 'inbox/.mh_sequences': 'unseen: 1\n' });
  await expect(app.rows).toHaveCount(4);
  const scrolled = () => app.message.evaluate((element) => element.scrollTop);
  await page.keyboard.press('j');
  await expect(app.message).toContainText('A line.');
  await page.keyboard.press('Space');
  await expect.poll(scrolled).toBeGreaterThan(500);
  await page.keyboard.press('Shift+Space');
  await expect.poll(scrolled).toBe(0);

  const unfolded = page.getByRole('link', { name: 'Open, to answer' });
  await page.keyboard.press('n');
  await expect(unfolded).toHaveCount(1);
  await page.keyboard.press('o');
  await expect(unfolded).toHaveCount(2);
  await page.keyboard.press('n');
  await expect(app.notices).toContainText('Nothing here is unseen.');

  await page.keyboard.press('r');
  await expect(app.field('Message')).toBeFocused();
  await page.keyboard.type('See you');
  await page.keyboard.press('Escape');
  await expect(app.notices).toContainText('Saved in drafts.');
  await expect(app.message).toContainText('Noon suits me');
});

test('a view takes its keys from the moment that it shows', async ({ app, page }) => {
  await app.open({ 'inbox/1': letter('Long', {}, 'A line.\n'.repeat(200)) });
  // The observer runs before anything that the app has put off, as the quickest of keys would.
  const pressOnSight = (selector, key) =>
    page.evaluate(
      ([selector, key]) => {
        new MutationObserver((_, observer) => {
          if (!document.querySelector(selector)) return;
          observer.disconnect();
          document.activeElement.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true, cancelable: true }));
        }).observe(document.body, { childList: true, subtree: true });
      },
      [selector, key],
    );
  await pressOnSight('article h2', ' ');
  await app.row('Long').click();
  await expect.poll(() => app.message.evaluate((element) => element.scrollTop)).toBeGreaterThan(500);

  await pressOnSight('textarea', 'Escape');
  await page.keyboard.press('r');
  await expect(page).not.toHaveURL(/compose/);
  await expect(app.message).toBeVisible();
  await expect(app.field('Message')).toBeHidden();
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

  test('a folder larger than the device keeps is grouped, sorted and searched whole', async ({ app, page }) => {
    const many = Array.from({ length: 2200 }, (_, at) => [`inbox/${at + 10}`, letter(`Note ${at + 1000}`, on(9))]);
    const answer = letter('Re: Lunch at last', { ...on(10), References: '<Lunch@example.net>' });
    const tree = await app.open({ ...MAIL, ...Object.fromEntries(many), 'inbox/3000': answer });
    await expect(app.row('Lunch at last')).toHaveAccessibleDescription('unseen');
    await expect(app.row('Lunch at last').getByTitle('messages')).toHaveText('4');

    await arrange(app, 'Subject');
    await expect(app.rows.first()).toContainText('Lunch at last');
    await expect(app.rows.nth(1)).toContainText('Note 1000');

    // The number of a row that only the server's page has is checked like any other.
    await page.keyboard.press(':');
    await app.field('Command').fill('rmm 10');
    renameSync(tree.path('inbox/10'), tree.path('inbox/9'));
    tree.write('inbox/10', letter('Newcomer'));
    await page.keyboard.press('Enter');
    await expect(page.getByRole('log')).toContainText('That message is now 9 in +inbox.');
    expect(tree.read('inbox/10')).toContain('Newcomer');
    await page.keyboard.press('Escape');

    const list = page.getByRole('listbox', { name: 'Messages' });
    await list.evaluate((element) => element.scrollTo(0, element.scrollHeight));
    await expect(app.rows.last()).toContainText('Tokyo');

    await page.getByRole('searchbox', { name: 'Search' }).fill('note');
    await expect(page.getByText('2,200 results')).toBeVisible();
    await list.evaluate((element) => element.scrollTo(0, element.scrollHeight));
    await expect(app.rows.last()).toContainText('Note 1000');
    await list.press('x');
    await expect(page.getByText('1 selected')).toBeVisible();
    await list.press('Shift+End');
    await expect(page.getByText('2,200 selected')).toBeVisible();
    await app.button('Select nothing').tap();

    await page.getByRole('searchbox', { name: 'Search' }).fill('gladly');
    await app.row('Gladly').tap();
    await expect(page.getByRole('list', { name: 'Later in this' }).getByRole('listitem')).toHaveCount(2);
    expect(await app.message.evaluate((element) => element.scrollWidth)).toBe(390);
    await page.goBack();
    await expect(app.rows).toHaveText([/Gladly/]);
    await page.goBack();
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('inbox');
  });
});
