import { gzipSync } from 'node:zlib';
import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { test } from './app.fixture.ts';

const MOST_BYTES = 191_000;

test.use({ serviceWorkers: 'block' });

test('the JavaScript that a browser asks for before it shows the inbox is at most 191 kB gzip', async ({
  app,
  page,
}) => {
  await app.open({ 'inbox/1': letter('Hello') });
  await page.addInitScript(() => {
    new MutationObserver(() => {
      if (document.querySelector('[role=option]')) window.listedAt ??= performance.now();
    }).observe(document, { childList: true, subtree: true });
  });
  await page.reload();
  // This comes after the list, so whatever was asked for before it has its entry by then.
  await expect(app.button('Sort and group')).toBeVisible();
  const { urls, inline } = await page.evaluate(() => ({
    urls: performance
      .getEntriesByType('resource')
      .filter(({ name, startTime }) => /\.js($|\?)/.test(name) && startTime <= window.listedAt)
      .map(({ name }) => name),
    inline: Array.from(document.scripts, ({ text }) => text).join(''),
  }));
  const scripts = await Promise.all([...new Set(urls)].map(async (url) => (await page.request.get(url)).body()));
  const bytes = [inline, ...scripts].reduce((sum, script) => sum + gzipSync(script, { level: 9 }).length, 0);
  console.log(`${bytes} bytes in ${scripts.length} files and the page`);
  expect(scripts.join('')).toContain('Search all folders');
  expect(bytes).toBeLessThanOrEqual(MOST_BYTES);
});
