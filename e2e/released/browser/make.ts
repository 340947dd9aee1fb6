// Works offline in a release's app, and writes what its browser and its server then hold to VERSION.json:
//   npx jiti e2e/released/browser/make.ts BUILT-CHECKOUT && npm run format
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect as base, chromium } from '@playwright/test';
import { App, OWNER } from '../../browser/app.fixture.ts';
import { requireProgram } from '../../programs.ts';
import { Relay } from '../../server/relay.fixture.ts';
import { letter, MailTree, Site } from '../../server/site.fixture.ts';
import { dumpData } from './data.fixture.ts';
import { dumpStorage } from './storage.fixture.ts';

const MAIL = {
  'inbox/1': letter('Reconsidered'),
  'inbox/2': letter('Flagged'),
  'inbox/3': letter('Filed'),
  'inbox/4': letter('Question'),
  // These two have one digest.
  'inbox/5': letter('Twin', { 'X-Twin': 'first' }),
  'inbox/6': letter('Twin', { 'X-Twin': 'second' }),
  'inbox/7': letter('Bystander'),
  'inbox/.mh_sequences': 'unseen: 2 4 7\n',
  'keep/1': letter('Kept'),
  'trash/1': letter('Doomed'),
  'drafts/1': 'To: ann@example.net\nSubject: Begun\n--------\nOne line.\n',
};

const expect = base.configure({ timeout: 20_000 });

async function changeSettings({ page, site, button }: App) {
  await button('Sort and group').click();
  await page.getByRole('menu').getByText('Conversations').click();
  await button('Sort and group').click();
  await page.getByRole('menu').getByText('Subject').click();
  await page.goto(`${site.origin}/?view=settings&section=appearance`);
  await page.getByRole('radio', { name: 'Dark' }).check();
  await page.getByRole('radio', { name: 'Compact' }).check();
  await page.getByRole('link', { name: 'Offline' }).click();
  await page.getByLabel('Space for messages').fill('77');
  await page.getByRole('checkbox', { name: 'keep' }).check();
  await button('Save').click();
  await expect(page.getByText(/text of 9 messages/)).toBeVisible();
}

async function compose({ button, field }: App, subject: string) {
  await button('Compose').click();
  await field('To').fill('kim@example.net');
  await field('Subject').fill(subject);
  await field('Message').fill(`Grüße: ${subject}.`);
}

async function open(app: App, subject: string) {
  await app.row(subject).last().click();
  await expect(app.message).toContainText(`All about ${subject}.`);
}

/** The server sends a message and sets a flag, and the browser never hears that it has. */
async function loseAnswers(app: App, tree: MailTree, relay: Relay) {
  await app.page.route(/outbox\.add|sync\.push/, (route) => route.fetch().finally(() => route.abort().catch(() => {})));
  await app.folder('inbox').click();
  await compose(app, 'Already gone');
  await app.button('Send').click();
  await expect.poll(() => [relay.received.length, tree.subjects('drafts')]).toEqual([1, ['Begun']]);
  await open(app, 'Reconsidered');
  await app.button('Flag').click();
  await expect.poll(() => tree.read('inbox/.mh_sequences')).toContain('flagged: 1\n');
  await app.page.unrouteAll({ behavior: 'wait' });
}

async function workOffline(app: App) {
  const { page, button, field, folder } = app;
  const attach = (name: string, buffer: Buffer) =>
    page.locator('input[type=file]').setInputFiles({ name, mimeType: 'application/octet-stream', buffer });
  await open(app, 'Flagged');
  await button('Flag').click();
  await open(app, 'Twin');
  await button('Delete').click();
  await expect(app.row('Twin')).toHaveCount(1);
  await open(app, 'Twin');
  await button('Flag').click();
  await open(app, 'Filed');
  await button('Refile').click();
  await field('Folder').fill('keep');
  await page.keyboard.press('Enter');

  await open(app, 'Question');
  await button('Reply').click();
  await field('Message').fill('An answer.');
  await attach('answer.bin', Buffer.of(42, 0, 255));
  await button('Send').click();
  await expect(field('Message')).toBeHidden();
  await compose(app, 'Unfinished');
  await attach('süß.bin', Buffer.of(0, 13, 10, 128, 255));
  await button('Save and close').click();

  await folder('drafts').click();
  await app.row('Begun').click();
  await button('Edit draft').click();
  await field('Message').fill('From the train.');
  await button('Save and close').click();

  await folder('trash').click();
  await app.row('Doomed').click();
  await page.keyboard.press('d');
  await page
    .getByRole('alertdialog')
    .getByRole('button', { name: /Delete/ })
    .click();
  await expect(page.getByText('Offline, with 12 changes waiting.')).toBeVisible();
}

const [checkout] = process.argv.slice(2);
if (!checkout) throw new Error('Name a built checkout of a release.');
const { version } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
const relay = await new Relay().start();
const site = Object.assign(new Site({ MAILHOUSE_SMTP_URL: relay.url }), {
  program: resolve(checkout, 'bin/mailhouse'),
});
const browser = await chromium.launch({ executablePath: requireProgram('chromium') });
try {
  site.addUser(OWNER);
  const [id] = readdirSync(join(site.data, 'mail'));
  const tree = new MailTree(join(site.data, 'mail', id), MAIL);
  await site.start();
  // A service worker would take requests past the routes.
  const context = await browser.newContext({ serviceWorkers: 'block', viewport: { width: 1440, height: 900 } });
  const app = new App(await context.newPage(), site);
  await app.page.goto(site.origin);
  await app.signIn();
  await expect(app.rows.first()).toBeVisible();
  await app.sendAtOnce();
  await changeSettings(app);
  await context.route(/sync\.push/, (route) => route.abort());
  await loseAnswers(app, tree, relay);
  await context.route('**/api/**', (route) => route.abort());
  await workOffline(app);
  await app.page.close();
  await site.stop();
  // Taken off in the terminal, so that a flag that is set twice shows.
  tree.write('inbox/.mh_sequences', tree.read('inbox/.mh_sequences').replace('flagged: 1\n', ''));

  const cookies = (await context.cookies()).map(({ name, value }) => ({ name, value }));
  const made = { cookies, storage: await dumpStorage(context, site.origin), data: dumpData(site.data) };
  writeFileSync(join(import.meta.dirname, `${version}.json`), JSON.stringify(made));
} finally {
  await browser.close();
  await site.dispose();
  await relay.stop();
}
