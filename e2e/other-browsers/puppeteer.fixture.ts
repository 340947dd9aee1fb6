// Chromium, and Firefox over WebDriver BiDi. Playwright drives only a Firefox of its own making.

import { join } from 'node:path';
import { type LaunchOptions, launch } from 'puppeteer-core';
import { expect } from 'vitest';
import { patiently } from '../server/sender.fixture.ts';
import { type Driver, type Launch, WINDOW } from './driver.fixture.ts';

async function drive({ program, home }: Launch, options: LaunchOptions): Promise<Driver> {
  const browser = await launch({
    executablePath: program,
    userDataDir: join(home, 'profile'),
    env: { PATH: process.env.PATH, HOME: home },
    defaultViewport: WINDOW,
    timeout: 90_000,
    ...options,
  });
  const page = (await browser.pages())[0] ?? (await browser.newPage());
  // Firefox's own command for this can fail when it cuts short something that the old page is loading.
  const leave = async (url: string | null) => {
    const before = await page.evaluate((url) => {
      setTimeout(() => (url ? location.assign(url) : location.reload()));
      return performance.timeOrigin;
    }, url);
    const hasArrived = (before) => performance.timeOrigin !== before && document.readyState === 'complete';
    await expect.poll(() => page.evaluate(hasArrived, before), patiently).toBe(true);
  };
  return {
    open: leave,
    reload: () => leave(null),
    back: () => page.evaluate(() => history.back()),
    run: (script, ...args) => page.evaluate(script, ...args),
    clickAt: (x, y) => page.mouse.click(x, y),
    type: (text) => page.keyboard.type(text),
    chooseFile: async (path) => (await page.waitForSelector('input[type=file]')).uploadFile(path),
    screenshot: () => page.screenshot(),
    close: () => browser.close(),
  };
}

export const launchChromium = (given: Launch) =>
  drive(given, {
    args: [
      // As under Playwright: Chromium's sandbox does not start for root.
      '--no-sandbox',
      `--proxy-server=127.0.0.1:${given.proxyPort}`,
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      '--disable-component-update',
    ],
  });

export const launchFirefox = (given: Launch) =>
  drive(given, {
    browser: 'firefox',
    extraPrefsFirefox: {
      'network.proxy.type': 1,
      'network.proxy.http': '127.0.0.1',
      'network.proxy.http_port': given.proxyPort,
      'network.proxy.ssl': '127.0.0.1',
      'network.proxy.ssl_port': given.proxyPort,
      // Firefox's own services would otherwise go round a proxy that fails them.
      'network.proxy.allow_bypass': false,
      'network.proxy.failover_direct': false,
      'network.dns.disabled': true,
      'network.trr.mode': 5,
      'network.captive-portal-service.enabled': false,
      'network.connectivity-service.enabled': false,
      'dom.push.connection.enabled': false,
    },
  });
