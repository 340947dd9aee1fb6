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
    await expect(output).toContainText('Refiled 2 messages to done.');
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

test('the bar takes only what is in view, undoes its filing, gives help and knows both sets of words', async ({
  app,
  page,
}) => {
  const tree = await app.open({
    ...FILES,
    'lists/mh/2': letter('Patch again'),
    'work/1': letter('Filed'),
    'trash/1': letter('Old'),
  });
  const line = app.field('Command');
  const output = page.getByRole('log', { name: 'Output' });
  const best = page.getByRole('listbox', { name: 'Suggestions' }).getByRole('option').first();
  const enter = async (text: string) => {
    await line.fill(text);
    await line.press('Enter');
  };

  await page.goto(`${app.site.origin}/?search=patch`);
  await expect(app.rows).toHaveCount(2);
  await page.keyboard.press(':');
  await enter('refile 3 +work');
  await expect(output).toContainText('no row in view shows 3');
  await enter('refile 2 +work');
  await expect(output).toContainText('+lists/mh refile 2 +workRefiled 1 message to work.');
  expect([tree.subjects('work'), tree.subjects('inbox').length]).toEqual([['Filed', 'Patch again'], 4]);
  await output.getByRole('button', { name: 'Undo' }).click();
  await expect
    .poll(() => [Object.keys(tree.messages('lists/mh')), tree.subjects('work')])
    .toEqual([['1', '2'], ['Filed']]);
  await enter('help');
  await expect(output).toContainText(/Type a word to find an action.*refile, repl/);
  await enter('help refile');
  await expect(output).toContainText('Keep the message in the source folder too.');

  // A message of another folder is open beside the inbox, as from a conversation.
  await line.press('Escape');
  await app.row('Patch again').click();
  await expect(app.message).toContainText('All about Patch again');
  const key = new URL(page.url()).searchParams.get('message');
  await page.goto(`${app.site.origin}/?message=${key}&in=lists/mh`);
  await expect(app.message).toContainText('All about Patch again');
  await expect(app.rows).toHaveCount(4);
  await page.keyboard.press(':');
  await enter('refile 2 +work');
  await expect(output).toContainText('could mean messages in +lists/mh and in +inbox');
  await enter('refile 1 +work');
  await expect.poll(() => tree.subjects('work')).toEqual(['Filed', 'Lunch']);
  await expect(output).toContainText('Refiled 1 message to work.');

  const expectFound = async (found: Record<string, string>) => {
    for (const [word, title] of Object.entries(found)) {
      await line.fill(word);
      await expect(best, word).toHaveText(new RegExp(`^${title}`));
    }
  };
  await expectFound({ move: 'Refile', unread: 'Mark unseen', copy: 'Link', label: 'Sequence', resend: 'Redistribute' });
  await app.useView('everyday');
  await expectFound({ refile: 'Move', 'mark unseen': 'Mark unread', link: 'Copy', sequence: 'Label' });
  await expectFound({ redistribute: 'Resend', sent: 'Sent', scan: 'scan', dinner: 'Search mail' });
  await line.press('Escape');
  await page.keyboard.press('z');
  await expect.poll(() => tree.subjects('inbox')).toEqual(['Lunch', 'Invoice', 'Dinner', 'Minutes']);
  await page.keyboard.press(':');
  await enter('empty trash');
  await expect(page.getByRole('alertdialog')).toContainText('Delete 1 message for good?');
});
