import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test as base, chromium, expect, type Locator, type Page } from '@playwright/test';
import { requireProgram } from '../programs.ts';
import { Relay } from '../server/relay.fixture.ts';
import { type MailTree, PASSWORD, Site } from '../server/site.fixture.ts';

export const hasNmh = requireProgram('nmh') !== undefined;
export const OWNER = 'owner@example.org';

/** The whole browser, with a profile: a plain test context is a private window, which neither installs nor notifies. */
export const launchWithProfile = (site: Site, options = {}) =>
  chromium.launchPersistentContext(join(site.directory, 'browser'), {
    executablePath: requireProgram('chromium'),
    ...options,
  });

/** The app in a page, by the names that a user sees. */
export class App {
  constructor(
    readonly page: Page,
    readonly site: Site,
  ) {}

  /** Mounts a tree, starts the server and signs in. */
  async open(files: Record<string, string | Buffer> = {}, profile?: string): Promise<MailTree> {
    const tree = this.site.tree('owner', files, profile);
    this.site.addUser(OWNER, tree);
    await this.site.start();
    await this.page.goto(this.site.origin);
    await this.signIn();
    await expect(this.button('Compose')).toBeVisible();
    return tree;
  }

  /** Follows the set-up link that the running server printed. */
  async setUp(choice: string, view?: 'Everyday view' | 'MH view') {
    await this.page.goto(this.setUpLink);
    await this.page.getByLabel('Email').fill(OWNER);
    await this.page.getByLabel('Password').fill(PASSWORD);
    await this.page.getByRole('radio', { name: choice }).check();
    if (view) await this.page.getByRole('radio', { name: view }).check();
    await this.button('Create account').click();
  }

  get setUpLink() {
    return /http:\S+\/setup#\S+/.exec(this.site.output)?.[0];
  }

  async signIn(address = OWNER, password = PASSWORD) {
    await this.page.getByLabel('Email').fill(address);
    await this.page.getByLabel('Password').fill(password);
    await this.button('Sign in').click();
  }

  /** Switches the account's view, as another device would. A mounted tree starts in the MH view. */
  async useView(view: 'everyday' | 'MH') {
    const isOn = view === 'MH';
    const path = `${this.site.origin}/api/trpc/preferences.setMhView`;
    await expect(await this.page.request.post(path, { data: { isOn } })).toBeOK();
    await this.page.waitForFunction(
      (isOn) => JSON.parse(localStorage['mailhouse.device']).account.isMhView === isOn,
      isOn,
    );
  }

  /** Does without the time to undo. */
  async sendAtOnce() {
    const path = `${this.site.origin}/api/trpc/preferences.setUndoSeconds`;
    await expect(await this.page.request.post(path, { data: { seconds: 0 } })).toBeOK();
  }

  get rows() {
    return this.page.getByRole('listbox', { name: 'Messages' }).getByRole('option');
  }

  get message() {
    return this.page.getByRole('article');
  }

  get notices() {
    return this.page.getByRole('status');
  }

  row = (text: string) => this.rows.filter({ hasText: text });
  button = (name: string) => this.page.getByRole('button', { name, exact: true });
  field = (name: string) =>
    this.page.getByRole('textbox', { name, exact: true }).or(this.page.getByRole('combobox', { name, exact: true }));
  folder = (name: string) => this.page.getByRole('navigation').getByRole('link', { name: new RegExp(`^${name}\\b`) });

  async download(link: Locator) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), link.click()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }
}

export const test = base.extend<{ relay: Relay; app: App; needsChromium: undefined }>({
  needsChromium: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use, info) => {
      info.skip(!info.project.use.launchOptions?.executablePath, 'Chromium was not found');
      await use(undefined);
    },
    { auto: true },
  ],
  // biome-ignore lint/correctness/noEmptyPattern: as above
  relay: async ({}, use) => {
    const relay = await new Relay().start();
    await use(relay);
    await relay.stop();
  },
  /** A test also fails on any fault in the page, and on anything that the app's own policy has to block. */
  app: async ({ page, relay }, use) => {
    const site = new Site({ MAILHOUSE_SMTP_URL: relay.url });
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => {
      if (/Content Security Policy.*'self'/.test(message.text())) faults.push(message.text());
    });
    await use(new App(page, site));
    await site.dispose();
    expect(faults).toEqual([]);
  },
});
