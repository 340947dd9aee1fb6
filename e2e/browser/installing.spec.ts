import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { App, launchWithProfile, test } from './app.fixture.ts';

test('the app installs, starts with no server, and takes links and shares', async ({ app: { site } }) => {
  test.slow();
  const context = await launchWithProfile(site);
  try {
    const page = await context.newPage();
    const app = new App(page, site);
    await page.addInitScript(() => {
      navigator.setAppBadge = async (count) => void Object.assign(window, { badge: count });
      const register = navigator.serviceWorker.register.bind(navigator.serviceWorker);
      navigator.serviceWorker.register = (url) => register(url).finally(() => Object.assign(window, { asked: url }));
    });
    await app.open({ 'inbox/1': letter('One'), 'inbox/2': letter('Two'), 'inbox/.mh_sequences': 'unseen: 1-2\n' });
    await page.waitForFunction(() => navigator.serviceWorker.controller && window.badge === 2);

    const devTools = await context.newCDPSession(page);
    expect((await devTools.send('Page.getAppManifest')).errors).toEqual([]);
    expect((await devTools.send('Page.getInstallabilityErrors')).installabilityErrors).toEqual([]);

    const mailto = 'mailto:kim+a@example.net?subject=Sch%C3%B6n&body=Hello';
    await page.goto(`${site.origin}/?${new URLSearchParams({ compose: 'new', mailto })}`);
    await expect(app.field('To')).toHaveValue('kim+a@example.net');
    await expect(app.field('Subject')).toHaveValue('Schön');

    // A second version of the worker, as a browser sees one after an upgrade. The app's own would replace it.
    await page.waitForFunction(() => window.asked);
    await page.evaluate(() => navigator.serviceWorker.register('/sw.js?next'));
    await expect.poll(() => page.evaluate(async () => !!(await navigator.serviceWorker.ready).waiting)).toBe(true);
    await expect(app.field('Message')).toHaveValue('Hello');
    await expect(app.button('Update')).toBeHidden();
    await app.button('Save and close').click();
    await Promise.all([page.waitForEvent('load'), app.button('Update').click()]);
    expect(await page.evaluate(() => navigator.serviceWorker.controller?.scriptURL)).toContain('?next');

    const shared = await page.evaluate(async () => {
      const body = new FormData();
      body.set('title', 'A photo');
      body.set('url', 'https://example.net/photo');
      body.set('files', new File(['pixels'], 'photo.raw'));
      // The app's own policy lets no form be submitted, so the redirection is followed by hand.
      await fetch('/share', { method: 'POST', body });
      const [kept] = await (await caches.open('mailhouse.shares.1')).keys();
      return kept.url.replace('/share/', '/?compose=new&shared=');
    });
    await page.goto(shared);
    await expect(app.field('Subject')).toHaveValue('A photo');
    await expect(app.field('Message')).toHaveValue('https://example.net/photo');
    await expect(page.getByText('photo.raw')).toBeVisible();

    await site.stop();
    await page.goto(`${site.origin}/?folder=inbox&view=queue`);
    await expect(app.rows).toHaveText([/Two/, /One/]);
    const frame = await page.evaluate(async () => (await fetch('/mail-frame')).headers.get('content-security-policy'));
    expect(frame).toContain('sandbox');
  } finally {
    await context.close();
  }
});

test('no WebAssembly reaches the browser', () => {
  const directory = join(import.meta.dirname, '../../apps/web/out');
  const files = readdirSync(directory, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  expect(files.map(({ name }) => name)).toContain('sw.js');
  // The API, and the magic number as it is and in base64.
  const offenders = files.filter(({ parentPath, name }) =>
    ['WebAssembly', '\0asm\x01', 'AGFzbQE'].some((sign) => readFileSync(join(parentPath, name)).includes(sign)),
  );
  expect(offenders.map(({ name }) => name)).toEqual([]);
});

test('a tab that is opened in the background, and so gets no frames, still stores the app', async ({ app, page }) => {
  await page.addInitScript(() => {
    Object.defineProperty(document, 'hidden', { value: true });
    window.requestAnimationFrame = () => 0;
  });
  await app.open();
  await expect.poll(() => page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).length)).toBe(1);
});
