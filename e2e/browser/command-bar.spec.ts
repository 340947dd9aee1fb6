import { readFileSync, renameSync } from 'node:fs';
import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { test } from './app.fixture.ts';
import { onEachScreen } from './screens.fixture.ts';

const KIM = { From: 'Kim <kim@example.net>', cc: 'lee@example.net' };
const FILES = {
  'inbox/1': letter('Lunch', KIM),
  'inbox/2': letter('Invoice'),
  'inbox/3': letter('Dinner', KIM),
  'inbox/5': letter('Minutes', KIM),
  'lists/mh/1': letter('Patch'),
};

onEachScreen(() => {
  test('the command bar runs MH commands, and finds actions and folders', async ({ app, page, isMobile }) => {
    const tree = await app.open(FILES);
    const line = app.field('Command');
    const output = page.getByRole('log', { name: 'Output' });
    const open = async (key: string) => {
      if (isMobile) {
        await page.getByRole('link', { name: 'Folders' }).click();
        await app.button('Command bar').click();
      } else await page.keyboard.press(key);
      await expect(line).toBeFocused();
    };
    const enter = async (text: string) => {
      await line.fill(text);
      await line.press('Enter');
    };

    await open(':');
    await line.fill('pick -fr');
    await expect(page.getByRole('option', { name: '-from Match the From: field.' })).toBeVisible();
    await line.press('Tab');
    await page.keyboard.type('kim -seq k 1-3\n');
    await expect(output.getByRole('link')).toHaveText([/1 .*Kim +Lunch/, /3 .*Kim +Dinner/]);

    await enter('refile k +done');
    await expect(output).toContainText('Create folder');
    await enter('y');
    await expect.poll(() => tree.subjects('done')).toEqual(['Lunch', 'Dinner']);
    await expect(output).toContainText('Done.');
    await line.press('ArrowUp');
    await expect(line).toHaveValue('refile k +done');

    await enter('scan last:20');
    await expect(output.getByRole('link', { name: /2 .*Invoice/ })).toBeVisible();
    renameSync(tree.path('inbox/2'), tree.path('inbox/4'));
    tree.write('inbox/2', letter('Newcomer'));
    await enter('rmm 2');
    await expect(output).toContainText('That message is now 4 in +inbox.');
    expect(tree.subjects('inbox')).toEqual(['Newcomer', 'Invoice', 'Minutes']);

    await enter('mhlist -verbose 5');
    await expect(output).toContainText('text/plain');
    await enter('repl -group');
    await expect(app.field('Subject')).toHaveValue('Re: Minutes');
    expect(Object.values(tree.messages('drafts'))).toEqual([expect.stringContaining('lee@example.net')]);

    await page.goto(app.site.origin);
    await expect(app.rows).toHaveCount(3);
    await open('Control+k');
    await enter('lists/m');
    await expect(app.rows).toHaveText([/Patch/]);
    await open(':');
    await enter('address b');
    await app.field('Alias').fill('kim');
    await app.field('Addresses').fill('Kim Lee <kim@example.net>');
    await app.button('Save').click();
    await expect(page.getByRole('list', { name: 'Aliases' })).toContainText('Kim Lee <kim@example.net>');
    expect(tree.read('aliases')).toBe('kim: Kim Lee <kim@example.net>\n');

    await page.getByRole('link', { name: 'MH profile' }).click();
    await app.field('repl').fill('-editor id');
    await app.button('Save').click();
    await expect(page.getByRole('alert').filter({ hasText: 'must be some of' })).toBeVisible();
    await app.field('repl').fill('-cc all');
    await app.button('Save').click();
    await expect.poll(() => readFileSync(tree.profile, 'utf8')).toMatch(/\nAliasfile: aliases\nrepl: -cc all\n$/);
  });
});
