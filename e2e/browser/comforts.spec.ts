import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { expectAccessible } from './accessibility.fixture.ts';
import { test } from './app.fixture.ts';
import { BINARY, base64, multipart, PICTURE } from './mail.fixture.ts';

const file = (type: string, name: string, content: Buffer) =>
  `Content-Type: ${type}\nContent-Disposition: attachment; filename="${name}"\nContent-Transfer-Encoding: base64\n\n${base64(content)}`;

const PARCEL = multipart('Parcel', 'mixed', [
  `\n${'A line.\n'.repeat(200)}`,
  file('text/plain; charset=iso-8859-1', 'notes.txt', Buffer.from('<b>Grüße</b>', 'latin1')),
  file('application/octet-stream', 'dot.gif', PICTURE),
  file('application/octet-stream', '../data.bin', BINARY),
]);

// A request that the service worker answers can't be held back.
test.use({ serviceWorkers: 'block' });

const DEVICES = {
  desktop: {},
  phone: { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true },
};

for (const [name, device] of Object.entries(DEVICES)) {
  test.describe(name, () => {
    test.use(device);

    test('previews, save all, print, remote images, links, unsubscribing and appearance', async ({ app, page }) => {
      const fetched: string[] = [];
      const host = createServer((request, response) => {
        fetched.push(request.url);
        response.end(PICTURE);
      }).listen(0, '127.0.0.1');
      await once(host.unref(), 'listening');
      const at = `127.0.0.1:${host.address().port}`;
      const news = (subject: string, fields = {}) =>
        letter(
          subject,
          { 'Content-Type': 'text/html', ...fields },
          `<img src="http://${at}/${subject}"><a href="https://thief.example/">https://bank.example<i hidden>.thief.example</i></a>`,
        );
      const tree = await app.open({
        'inbox/1': PARCEL,
        'inbox/2': news('First', {
          'List-Unsubscribe': `<https://${at}/leave>, <mailto:leave@example.net?subject=Let%20me%20go>`,
          'List-Unsubscribe-Post': 'List-Unsubscribe=One-Click',
        }),
        'inbox/3': news('Second', { From: 'SENDER@example.net' }),
        'inbox/4': news('Stranger', { From: 'other@example.net' }),
      });
      const read = async (subject: string) => {
        await page.goto(app.site.origin);
        await app.row(subject).click();
      };
      const dialog = page.getByRole('dialog');

      await app.row('Parcel').click();
      await app.button('Preview notes.txt').click();
      await expect(dialog).toContainText('<b>Grüße</b>');
      await app.button('Close').click();
      await app.button('Preview dot.gif').click();
      await expect(dialog.getByRole('img')).toHaveJSProperty('naturalHeight', 3);
      await app.button('Close').click();
      const zip = await app.download(app.button('Save all'));
      expect([zip.name, zip.bytes.includes(BINARY), zip.bytes.includes(PICTURE)]).toEqual(['Parcel.zip', true, true]);
      expect([zip.bytes.includes('_data.bin'), zip.bytes.includes('../data')]).toEqual([true, false]);

      await app.button('More').click();
      const eml = await app.download(page.getByRole('menuitem', { name: 'Download the message' }));
      expect([eml.name, eml.bytes.toString()]).toEqual(['1.eml', tree.read('inbox/1')]);
      await page.evaluate(() => addEventListener('beforeprint', () => document.body.setAttribute('data-printed', '')));
      await app.button('More').click();
      await page.getByRole('menuitem', { name: 'Print' }).click();
      await expect(page.locator('[data-printed]')).toBeAttached();
      await page.emulateMedia({ media: 'print' });
      await expect(app.rows.or(app.button('Reply'))).toHaveCount(0);
      expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBeGreaterThan(3000);
      await page.emulateMedia({ media: 'screen' });

      await read('First');
      await expect(app.message).toContainText('A link reads bank.example but leads to thief.example.');
      await expectAccessible(page);
      expect(fetched).toEqual([]);
      if (name === 'phone') await app.button('Show the notices in full').click();
      await app.button('Always for this sender').click();
      await expect.poll(() => fetched).toEqual(['/First']);
      await app.button('Unsubscribe').click();
      await page.getByRole('alertdialog').getByRole('button', { name: 'Unsubscribe' }).click();
      await expect(app.message).toContainText('127.0.0.1 is a loopback or private address');
      await app.button('Unsubscribe by mail').click();
      await expect(app.field('Subject')).toHaveValue('Let me go');

      await read('Stranger');
      if (name === 'phone') await app.button('Show the notices in full').click();
      await expect(app.button('Show images')).toBeVisible();
      await read('Second');
      await expect.poll(() => fetched).toEqual(['/First', '/Second']);
      if (name === 'phone') await app.button('Show the notices in full').click();
      await app.button('Block them again').click();
      await expect(app.button('Show images')).toBeVisible();
      host.close();

      await page.goto(`${app.site.origin}/?view=settings&section=appearance`);
      await page.getByLabel('Compact').check();
      await expectAccessible(page);
      await page.getByLabel('Dark').check();
      await page.goto(app.site.origin);
      await expect(app.row('Parcel')).toHaveCSS('height', '48px');
      // With none of the app's code, the page is dark already.
      await page.route('**/_next/**/*.js', (route) => route.abort());
      await page.reload();
      await expect(page.locator('body')).toHaveCSS('background-color', 'rgb(22, 24, 29)');
    });
  });
}
