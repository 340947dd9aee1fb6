import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { listen } from '../dovecot.fixture.ts';
import { chromiumShell, requireProgram } from '../programs.ts';
import { OWNER, patiently, sender } from '../server/sender.fixture.ts';
import { PASSWORD } from '../server/site.fixture.ts';
import type { Driver, Launch } from './driver.fixture.ts';
import { launchChromium, launchFirefox } from './puppeteer.fixture.ts';
import { launchWebKit } from './webkit.fixture.ts';

const RESULTS = join(import.meta.dirname, '../../test-results');
const xvfb = requireProgram('xvfb');

const BROWSERS = {
  Chromium: { program: chromiumShell ?? requireProgram('chromium'), launch: launchChromium },
  Firefox: { program: requireProgram('firefox'), launch: launchFirefox },
  WebKit: { program: xvfb && requireProgram('webkit'), launch: (given: Launch) => launchWebKit(given, xvfb) },
};

/** Runs in the page. The middle of the first element in sight that matches and has that name, or any without one. */
function middleOf(selector: string, name: string | null) {
  for (const element of document.querySelectorAll(selector)) {
    const label = element.getAttribute('aria-label') ?? (element.labels?.[0] ?? element).textContent.trim();
    const isNamed = !name || (element.matches('[role=option]') ? label.includes(name) : label === name);
    if (!isNamed || element.disabled || !element.checkVisibility({ visibilityProperty: true })) continue;
    element.scrollIntoView({ block: 'nearest' });
    const { left, top, width, height } = element.getBoundingClientRect();
    const point = [
      Math.round(left + width / 2),
      Math.round((Math.max(top, 0) + Math.min(top + height, innerHeight)) / 2),
    ];
    if (element.contains(document.elementFromPoint(...point))) return point;
  }
  return null;
}

/** The app in a browser, by the names that a user sees. Each step waits for what it needs. */
export class Tab {
  constructor(
    readonly browser: keyof typeof BROWSERS,
    readonly driver: Driver,
  ) {}

  /** Expects something of what `script` gives in the page, sooner or later. */
  poll(script: (...args) => unknown, ...args: unknown[]) {
    return expect.poll(() => this.driver.run(script, ...args), { ...patiently, interval: 100, message: args.join() });
  }

  /** The text that shows in the page, without its frames. */
  get text() {
    // biome-ignore lint/performance/useDomNodeTextContent: hidden text must not count
    return this.poll(() => document.body.innerText);
  }

  /** The text that shows in the frames of HTML mail. */
  get frameText() {
    return this.poll(() =>
      [...document.querySelectorAll('iframe')]
        .filter((frame) => frame.checkVisibility({ visibilityProperty: true }))
        // biome-ignore lint/performance/useDomNodeTextContent: as above
        .map((frame) => frame.contentDocument?.body?.innerText)
        .join('\n'),
    );
  }

  async click(selector: string, name?: string) {
    let point: [number, number];
    const look = async () => {
      point = await this.driver.run(middleOf, selector, name ?? null);
      return point;
    };
    await expect.poll(look, { ...patiently, message: `${selector} "${name}" is not in sight` }).toBeTruthy();
    await this.driver.clickAt(...point);
  }

  button = (name: string) => this.click('button', name);
  row = (text: string) => this.click('[role=listbox] [role=option]', text);

  async fill(name: string, text: string) {
    await this.click('input, textarea, [role=textbox]', name);
    await this.driver.type(text);
  }

  async signIn() {
    await this.fill('Email', OWNER);
    await this.fill('Password', PASSWORD);
    await this.button('Sign in');
  }

  /** Waits until the app, and the text of that many messages, would be there without the server. */
  async untilStored(count: number) {
    await this.poll(() => Boolean(navigator.serviceWorker.controller)).toBe(true);
    await this.untilHeld('bodies', 'bodies', count);
  }

  /** Waits for that many records in a store of one of the app's databases. */
  async untilHeld(kind: string, store: string, count: number) {
    const countRecords = async (kind: string, store: string) => {
      const { name } = (await indexedDB.databases()).find((each) => each.name.startsWith(`mailhouse.${kind}.`));
      const result = (request) =>
        new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)));
      const database = await result(indexedDB.open(name));
      return result(database.transaction(store).objectStore(store).count()).finally(() => database.close());
    };
    await this.poll(countRecords, kind, store).toBeGreaterThanOrEqual(count);
  }
}

type Surroundings = Awaited<ReturnType<typeof sender>> & { tab: Tab };

/**
 * Makes a test for each browser, which starts at the sign-in page of a server with those files in its tree. One that
 * fails leaves a picture in test-results.
 */
export function inEachBrowser(title: string, files: object, journey: (surroundings: Surroundings) => Promise<void>) {
  for (const [browser, { program, launch }] of Object.entries(BROWSERS)) {
    test.skipIf(!program)(`${browser}: ${title}`, async ({ task }) => {
      const server = await sender({ files });
      const deadEnd = await listen((socket) => socket.end('HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n'));
      onTestFinished(deadEnd.close);
      const home = join(server.site.directory, 'browser');
      mkdirSync(home);
      const driver = await launch({ program, home, proxyPort: deadEnd.port });
      onTestFinished(() => driver.close());
      try {
        await driver.open(server.site.origin);
        await journey({ ...server, tab: new Tab(browser, driver) });
      } catch (error) {
        mkdirSync(RESULTS, { recursive: true });
        const path = join(RESULTS, `${task.name.replace(/\W+/g, '-')}.png`);
        await driver.screenshot().then((picture) => writeFileSync(path, picture), console.error);
        throw error;
      }
    });
  }
}
