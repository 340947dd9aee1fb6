import { expect, type Locator } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { expectAccessible } from './accessibility.fixture.ts';
import { test } from './app.fixture.ts';

const NAMES = ['Ant', 'Bee', 'Cat', 'Dog', 'Elk'];
const five = {
  ...Object.fromEntries(NAMES.map((name, at) => [`inbox/${at + 1}`, letter(name)])),
  'inbox/.mh_sequences': 'todo: 2 4\nunseen: 1\n',
  'work/1': letter('Filed'),
};

test('a morning of mail by keyboard alone', async ({ app, page }) => {
  const tree = await app.open(five);
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const pick = async (label: string, text: string) => {
    await expect(app.field(label)).toBeFocused();
    await page.keyboard.type(text);
    await press('Enter');
  };
  const dialog = page.getByRole('dialog');
  const sequences = (folder: string) => tree.read(`${folder}/.mh_sequences`).trim().split('\n').sort();
  await expect(app.rows).toHaveCount(5);

  await press('j');
  await expect(app.message).toContainText('All about Elk');
  await press('?');
  await expect(dialog).toContainText(/Archivee.*Reply alla|Reply alla.*Archivee/);
  await expectAccessible(page);
  await press('e', 'Escape');
  await expect(dialog).toBeHidden();

  // Filing opens the next message, and z goes back step by step, to the very numbers.
  await press('e', 'd');
  await expect(app.message).toContainText('All about Cat');
  await expect.poll(() => [tree.subjects('archive'), tree.subjects('trash')]).toEqual([['Elk'], ['Dog']]);
  await press('z', 'z');
  await expect.poll(() => tree.subjects('inbox')).toEqual(NAMES);
  await expect(app.rows).toHaveText([/^5.*Elk/, /^4.*Dog.*todo/, /^3/, /^2/, /^1/]);

  await press('x', 'J', 'J', 'K');
  await expect(page.getByText('2 selected')).toBeVisible();
  await press('t');
  await pick('Sequence', 'todo');
  await expect(() => expect(sequences('inbox')).toEqual(['todo: 2-4', 'unseen: 1'])).toPass();
  await press('z');
  await expect(() => expect(sequences('inbox')).toEqual(['todo: 2 4', 'unseen: 1'])).toPass();

  await press('l');
  await pick('Folder', 'work');
  await pick('Folder', 'pets');
  await expectAccessible(page);
  await press('Tab', 'Tab', 'Enter');
  await expect.poll(() => [tree.subjects('work'), tree.subjects('pets')]).toEqual([['Filed', 'Cat'], ['Cat']]);
  await press('z');
  await expect.poll(() => ['work', 'pets', 'inbox'].map((name) => tree.subjects(name))).toEqual([['Filed'], [], NAMES]);

  await press('s', 'b');
  await expect(dialog.getByRole('button', { name: /In an hour/ })).toBeFocused();
  await press('Enter');
  await expect(() => expect(sequences('snoozed')).toEqual(['flagged: 1'])).toPass();
  await press('*', 'a', 'v');
  await pick('Folder', 'work');
  await expect.poll(() => tree.subjects('work')).toEqual(['Filed', 'Ant', 'Bee', 'Dog', 'Elk']);
  await expect(() => expect(sequences('work')).toEqual(['todo: 3-4', 'unseen: 2'])).toPass();

  await press('g', 'f');
  await pick('Folder', 'sno');
  await expect(app.rows).toHaveText([/Cat/]);
  await press('j');
  await expect(app.message).toContainText('Snoozed until');
  await press('r');
  await expect(app.field('Message')).toBeFocused();
  await page.keyboard.type('dead easy');
  await expect(app.field('Message')).toHaveValue(/dead easy/);
  expect(tree.subjects('snoozed')).toEqual(['Cat']);
});

test('a selection by mouse outlasts renumbering, and is dragged to a folder', async ({ app, page }) => {
  const tree = await app.open(five);
  await app.row('Dog').click({ position: { x: 20, y: 20 } });
  await expect(page.getByText('1 selected')).toBeVisible();
  await app.row('Cat').click({ modifiers: ['Shift'] });
  await app.row('Ant').click({ modifiers: ['Control'] });
  await expect(page.getByRole('option', { selected: true })).toHaveText([/Dog/, /Cat/, /Ant/]);
  await expectAccessible(page);

  await tree.ours('rmm +inbox 2');
  await tree.ours('folder +inbox -pack');
  tree.write('inbox/5', letter('Fox'));
  await expect(app.rows).toHaveText([/^5.*Fox/, /^4.*Elk/, /^3.*Dog/, /^2.*Cat/, /^1.*Ant/]);
  await app.row('Cat').dragTo(app.folder('work'));
  await expect.poll(() => tree.subjects('work')).toEqual(['Filed', 'Ant', 'Cat', 'Dog']);
  await expect(app.notices).toContainText('Refiled 3 messages to work.');
  await app.button('Undo').click();
  await expect.poll(() => tree.subjects('inbox')).toEqual(['Ant', 'Cat', 'Dog', 'Elk', 'Fox']);
  await expect(app.row('Dog')).toContainText('todo');

  await app.row('Elk').click();
  await expect(app.message).toContainText('All about Elk');
  await app.site.stop();
  await app.button('Snooze').click();
  await page.getByRole('button', { name: /Tomorrow morning/ }).click();
  await expect(app.row('Elk')).toBeHidden();
  await app.site.start();
  await expect.poll(() => tree.subjects('snoozed')).toEqual(['Elk']);
});

test('rows that were never loaded are selected and filed, while the app goes on working', async ({ app, page }) => {
  const subjects = Array.from({ length: 2600 }, (_, at) => `Note ${at + 1}.`);
  const tree = await app.open({
    ...Object.fromEntries(subjects.map((subject, at) => [`inbox/${at + 1}`, letter(subject)])),
    'work/1': letter('Filed'),
  });
  await app.row('Note 2598.').click();
  await page.keyboard.press('Shift+End');
  await expect(page.getByText('2,598 selected')).toBeVisible();
  await app.button('Select all').click();
  await expect(page.getByText('2,600 selected')).toBeVisible();
  tree.write('inbox/2601', letter('Late'));

  // The second step is held back, as by a slow disk.
  let pushes = 0;
  let release = () => {};
  const held = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.route('**/sync.push*', async (route) => {
    if (++pushes === 2) await held;
    await route.continue();
  });
  await app.button('Archive the selection').click();
  await expect(app.notices).toContainText('Moving to archive: 250 of 2,600');
  await app.button('Compose').click();
  await expect(app.field('To')).toBeVisible();
  await app.button('Stop').click();
  release();
  await expect(app.notices).toContainText('Moved 500 messages to archive.');
  expect(tree.subjects('archive')).toEqual(subjects.slice(0, 500));
  await app.button('Undo').click();
  await expect(app.notices).toContainText('Undone');
  expect(tree.subjects('inbox')).toEqual([...subjects, 'Late']);
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

  test('swipes file, and a long press selects', async ({ app, page }) => {
    const tree = await app.open(five);
    const device = await page.context().newCDPSession(page);
    const touch = (type, ...touchPoints) => device.send('Input.dispatchTouchEvent', { type, touchPoints });
    const swipe = async (row: Locator, across: number) => {
      const y = (await row.boundingBox()).y + 30;
      await Promise.all(
        [0, 0.5, 1].map((part) => touch(part ? 'touchMove' : 'touchStart', { x: 195 + across * part, y })),
      );
      // A finger that lifts at speed starts a fling, and Chromium spends the next tap on stopping that.
      await page.waitForTimeout(150);
      await touch('touchEnd');
    };
    await swipe(app.row('Cat'), 60);
    await swipe(app.row('Elk'), 160);
    await expect(app.row('Elk')).toBeHidden();
    await swipe(app.row('Dog'), -160);
    await expect.poll(() => [tree.subjects('archive'), tree.subjects('trash')]).toEqual([['Elk'], ['Dog']]);
    await app.button('Undo').tap();
    await expect(app.rows).toHaveText([/Dog.*todo/, /Cat/, /Bee/, /Ant/]);

    await touch('touchStart', { x: 195, y: (await app.row('Bee').boundingBox()).y + 30 });
    await expect(page.getByText('1 selected')).toBeVisible();
    await touch('touchEnd');
    await app.row('Ant').tap();
    await expect(page.getByText('2 selected')).toBeVisible();
    await app.button('More for the selection').tap();
    await page.getByRole('menuitem', { name: 'Flag' }).tap();
    await expect(() => expect(tree.read('inbox/.mh_sequences')).toContain('flagged: 1-2\n')).toPass();
    await app.row('Cat').tap();
    await app.button('Archive').tap();
    await expect.poll(() => tree.subjects('archive')).toEqual(['Elk', 'Cat']);

    tree.write('inbox/9', letter('Re: Ant', { 'In-Reply-To': '<Ant@example.net>' }));
    await expect(app.rows).toHaveText([/Re: Ant/, /Dog/, /Bee/]);
    await swipe(app.row('Re: Ant'), 160);
    await expect.poll(() => tree.subjects('archive')).toEqual(['Elk', 'Cat', 'Ant', 'Re: Ant']);
  });
});
