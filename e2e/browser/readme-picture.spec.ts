import { join } from 'node:path';
import { expect } from '@playwright/test';
import { test } from './app.fixture.ts';

const PICTURE = join(import.meta.dirname, '../../docs/screenshot.png');
const HEIGHT = 680;

/** `npm run screenshot` puts the picture in docs/. Any other run only shows that it can be made. */
test('the picture in the README: the everyday view on a desktop, the MH view on a phone', async ({
  app,
  page,
}, info) => {
  await app.site.start();
  await app.setUp('Sample mail', 'Everyday view');
  const shoot = async (width: number, colorScheme: 'light' | 'dark') => {
    await page.setViewportSize({ width, height: HEIGHT });
    await page.emulateMedia({ colorScheme });
    await page.mouse.move(0, 0);
    return `<img src="data:image/png;base64,${(await page.screenshot()).toString('base64')}">`;
  };
  await expect(app.button('Sort and group')).toBeVisible();
  await expect(app.row('bookbinding').getByTitle('messages')).toHaveText('2');
  await app.row('Weather Station').click();
  await expect(page.frameLocator('iframe').getByRole('img')).toHaveJSProperty('naturalHeight', 120);
  const desktop = await shoot(1280, 'light');

  await page.goBack();
  await app.useView('MH');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('inbox');
  const phone = await shoot(360, 'dark');

  await page.goto('about:blank');
  await page.setContent(`<style>
    body { display: flex; gap: 20px; width: max-content; margin: 0 }
    img { border: 1px solid #8888; border-radius: 10px }
  </style>${desktop}${phone}`);
  const path = info.config.updateSnapshots === 'changed' ? PICTURE : info.outputPath('screenshot.png');
  await page.locator('body').screenshot({ path, omitBackground: true });
});
