import { rmSync } from 'node:fs';
import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { test } from './app.fixture.ts';
import { countRenders } from './renders.fixture.ts';

const HOUR = 3_600_000;
const arrived = (time: number) => ({ Received: `by mx.example.org; ${new Date(time).toUTCString()}` });

test('the everyday list goes by date received, and a flag renders one row and the toolbar', async ({ app, page }) => {
  const midnight = new Date().setUTCHours(0, 0, 0, 0);
  await page.clock.setFixedTime(midnight + 12 * HOUR);
  const renders = await countRenders(page);
  // The last thing that the app does after a start.
  const stored = page.waitForResponse(/sync\.bodies/);
  const tree = await app.open({
    'inbox/1': letter('Fresh', { ...arrived(midnight + HOUR), From: '"Müller, Jürgen" <jm@example.net>' }),
    'inbox/2': letter('Recent', arrived(midnight - HOUR)),
    'inbox/3': letter('Moved in', arrived(Date.UTC(2024, 2, 5))),
    'scan.mine': '%4(msg) %{subject}\n',
  });
  await expect(app.rows).toContainText(['Moved in', 'Recent', 'Fresh']);
  await app.useView('everyday');
  await expect(page.getByRole('listbox')).toContainText(/^TodayYesterdayMarch 2024/);
  await expect(app.rows).toContainText(['Fresh', 'Recent', 'Moved in']);
  await expect(app.row('Fresh').locator('[data-letters]')).toHaveAttribute('data-letters', 'JM');
  await app.row('Fresh').click({ position: { x: 30, y: 26 } });
  await expect(page.getByText('1 selected')).toBeVisible();

  await app.row('Recent').click();
  await expect(app.message).toContainText('All about Recent.');
  const flag = async () => {
    const pulled = page.waitForResponse(/sync\.pull/);
    await page.keyboard.press('s');
    await pulled;
    await page.evaluate(() => new Promise(requestIdleCallback));
  };
  await stored;
  await flag();
  await renders();
  await flag();
  await expect(app.notices).toContainText('Unflagged');
  expect(new Set(await renders())).toEqual(new Set(['row 2', 'toolbar', 'notices']));

  await test.step('a list drawn by a scan format shows flags and labels, and ends with its form', async () => {
    tree.write('inbox/.mh_sequences', 'flagged: 1\ntodo: 1\n');
    await page.goto(`${app.site.origin}/?view=settings&section=forms`);
    await page.getByLabel('Draw the list by').selectOption('scan.mine');
    await expect(app.row('1 Fresh').getByText('todo')).toBeVisible();
    await expect(app.row('1 Fresh').locator('.lucide-flag')).toBeVisible();
    rmSync(tree.path('scan.mine'));
    await page.goto(app.site.origin);
    await expect(app.notices).toContainText('The form scan.mine is gone');
    await expect(app.row('Fresh')).toContainText('All about Fresh.');
  });
});

test('a long list that the server orders keeps track of the open message', async ({ app, page }) => {
  const note = (at: number) =>
    letter(`Note ${at}.`, { Date: new Date(Date.UTC(2024, 0, 1) - at * HOUR).toUTCString() });
  await page.addInitScript(() => localStorage.setItem('mailhouse.device', '{"version":1,"keepsMail":false}'));
  await app.open(Object.fromEntries(Array.from({ length: 500 }, (_, at) => [`inbox/${at + 1}`, note(at + 1)])));
  await page.request.post(`${app.site.origin}/api/trpc/preferences.setMhView`, { data: { isOn: false } });
  const scrollTo = (line: number) =>
    page.getByRole('listbox').evaluate((list, top) => list.scrollTo(0, top), (line - 4) * 72);

  for (const address of ['/', '/?search=note']) {
    await page.goto(app.site.origin + address);
    await expect(app.rows.first()).toContainText('Note 1.');
    await expect(app.rows.first()).toHaveAttribute('aria-setsize', '500');
    await scrollTo(300);
    await app.row('Note 300.').click();
    await expect(app.message).toContainText('Note 300.');
    await page.reload();
    await expect(app.row('Note 300.')).toHaveAttribute('aria-selected', 'true');
    await page.keyboard.press('j');
    await expect(app.message).toContainText('Note 301.');
    await scrollTo(450);
    await app.row('Note 450.').click({ modifiers: ['Shift'] });
    await expect(page.getByText('150 selected')).toBeVisible();
  }

  await test.step('old results do not stand under new words', async () => {
    const held = [];
    await page.route(/search\.find/, (route) => held.push(route));
    await page.getByRole('searchbox', { name: 'Search' }).fill('"note 7"');
    await expect.poll(() => held.length).toBeGreaterThan(0);
    await expect(app.rows).toHaveCount(0);
    await expect(page.getByText('150 selected')).toBeHidden();
    for (const route of held) await route.continue();
    await expect(app.rows).toContainText(['Note 7.']);
  });
});
