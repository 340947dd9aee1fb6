import { expect, type Page, test } from '@playwright/test';
import axe from 'axe-core';

/**
 * What is on the screen, in both themes. A message's own frame is its sender's affair, and runs no script. With
 * KEEP_SCREENS set to a directory, a picture of each named screen is left there.
 */
export async function expectAccessible(page: Page, name?: string) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    const runOnly = colorScheme === 'dark' ? ['color-contrast', 'link-in-text-block'] : undefined;
    const violations = await page.evaluate(async (runOnly) => {
      const found = await window.axe.run({ iframes: false, resultTypes: ['violations'], ...(runOnly && { runOnly }) });
      return found.violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html.slice(0, 200))}`);
    }, runOnly);
    expect.soft(violations, `${name ?? test.info().title}, ${colorScheme}`).toEqual([]);
    const directory = name && process.env.KEEP_SCREENS;
    if (directory)
      await page.screenshot({ path: `${directory}/${page.viewportSize().width}-${colorScheme}-${name}.png` });
  }
}
