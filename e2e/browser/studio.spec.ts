import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { test } from './app.fixture.ts';
import { onEachScreen } from './screens.fixture.ts';

const FILES = {
  'inbox/1': letter('Lunch', { From: '=?utf-8?q?Zo=C3=AB?= <zoe@example.net>', 'X-Mood': 'hungry' }),
  'inbox/2': letter('会議の議事録', {}, `${'word '.repeat(4000)}\n`),
  'inbox/3': letter('=?ISO-2022-JP?B?GyRCRnwbKEI=?= =?ISO-2022-JP?B?GyRCS1wbKEI=?='),
  'inbox/7': letter('=?iso-8859-1?q?Caf=E9?=', { Date: 'Sat, 29 Feb 2020 23:59:00 -0800' }),
  'inbox/.mh_sequences': 'unseen: 2\n',
};
const FORMAT =
  '%3(msg)%<(unseen)U%| %>%7{x-mood} %5(size) %(day{date}) %8(decode(friendly{from})) %9(decode{subject})|%{body}';

onEachScreen(() => {
  test('the studio previews a form with no request, as the terminal prints it', async ({
    app,
    page,
    context,
    isMobile,
  }) => {
    // The last of what the app fetches by itself, for working offline.
    const [tree] = await Promise.all([app.open(FILES), page.waitForResponse('**/sync.bodies*', { timeout: 0 })]);
    await page.keyboard.type('gs');
    await page.getByRole('link', { name: 'Form studio' }).click();
    const editor = app.field('Form text');
    const preview = () => page.getByRole('region', { name: 'Preview' }).textContent();
    await expect.poll(preview).toBe(await tree.ours('scan -width 80'));

    // The replica goes on trying to reach the server, which is no doing of the preview.
    const requests: string[] = [];
    page.on('request', (request) => /\/sync\./.test(request.url()) || requests.push(request.url()));
    await context.setOffline(true);
    await editor.fill('%(msg)\n%(sise)');
    await expect(editor).toHaveAccessibleDescription('Line 2, column 3: unknown function "sise"');
    await expect(page.locator('mark')).toHaveText('sise');
    await editor.fill('');
    await editor.pressSequentially('%(fri');
    await expect(page.getByRole('listbox', { name: 'Completions' })).toContainText('The name, or else the address');
    await editor.press('Tab');
    await expect(editor).toHaveValue('%(friendly');
    await editor.fill(FORMAT);
    const printed = await tree.ours(`scan -width 80 -format '${FORMAT}'`);
    expect(printed).toMatch(/hungry.*日本/s);
    await expect.poll(preview).toBe(printed);
    expect(requests).toEqual([]);
    await context.setOffline(false);

    await app.button('Save').click();
    await expect(app.notices).toContainText('Saved scan.mine');
    expect(await tree.ours('scan -width 80 -form scan.mine')).toBe(printed);
    await app.field('Draw the list by').selectOption('scan.mine');

    await app.field('Form').selectOption('mhl.reply');
    await expect.poll(preview).toBe(await tree.ours(`mhl -form mhl.reply -width 80 ${tree.path('inbox/7')}`));
    await app.field('Form').selectOption('replcomps');
    await expect.poll(preview).toContain('Subject: Re: Café');
    await editor.fill('To: %{from}\nAttach: /etc/passwd\n--------\n');
    await expect(editor).toHaveAccessibleDescription(/^Line 2, column 1: the field Attach/);
    await expect(app.button('Save')).toBeDisabled();

    await page.goto(app.site.origin);
    const starts = printed
      .trimEnd()
      .split('\n')
      .map((line) => line.slice(0, isMobile ? 30 : 45));
    const drawn = async () =>
      (await app.rows.allInnerTexts()).map((text, at) => text.slice(0, starts.at(-1 - at)?.length));
    await expect.poll(drawn).toEqual(starts.toReversed());
    await app.row('hungry').click();
    await expect(app.message).toContainText('All about Lunch.');
  });
});
