import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { Dovecot, dovecotProgram, PASSWORD } from '../dovecot.fixture.ts';
import { deliver } from '../server/lmtp.fixture.ts';
import { PushService } from '../server/push.fixture.ts';
import { letter } from '../server/site.fixture.ts';
import { App, launchWithProfile, test } from './app.fixture.ts';

const openSettings = (app: App, section: string) =>
  app.page.goto(`${app.site.origin}/?view=settings&section=${section}`);

test('a rule that starts from a message files old mail, and then a delivery', async ({ app, page }) => {
  app.site.env.MAILHOUSE_LMTP_PORT = '0';
  const fromShop = (subject) => letter(subject, { From: 'Shop <shop@example.com>' });
  const tree = await app.open({ 'inbox/1': fromShop('Old bill'), 'inbox/2': letter('Chat') });
  const rulesPath = join(tree.home, '.maildelivery');
  const byHand = '# Mine\nsubject  urgent  |  R  "page-me"\n';
  writeFileSync(rulesPath, byHand);

  await app.row('Old bill').click();
  await app.button('More').click();
  await page.getByRole('menuitem', { name: 'Make a rule' }).click();
  await expect(app.field('Contains')).toHaveValue('shop@example.com');
  await expect(page.getByRole('region', { name: 'Mail that matches' })).toContainText(/1 of 2 messages.*Old bill/);
  await app.field('In the folder').fill('bills');
  await app.button('Apply to this folder').click();
  await expect.poll(() => tree.subjects('bills')).toEqual(['Old bill']);
  await app.button('Save').click();
  await expect(page.getByText('From contains “shop@example.com”: file in bills')).toBeVisible();
  const saved = `${byHand}from shop@example.com folder ? bills\n`;
  expect(readFileSync(rulesPath, 'utf8')).toBe(saved);
  await app.button('Remove').click();
  await expect.poll(() => readFileSync(rulesPath, 'utf8')).toBe(byHand);

  await app.button('Undo').click();
  await expect.poll(() => readFileSync(rulesPath, 'utf8')).toBe(saved);

  await deliver(app.site, letter('Urgent'));
  await expect(app.notices).toContainText('Sender: Urgent');
  await app.button('Open').click();
  await expect(app.message).toContainText('All about Urgent');
  await page.getByRole('link', { name: 'Review' }).click();
  await expect(page.getByRole('region', { name: 'Problems' })).toContainText('line 2: skipped "page-me"');
  await app.button('Dismiss').first().click();
  await expect(page.getByText('with incoming mail')).toBeHidden();

  await deliver(app.site, fromShop('New bill'));
  await app.folder('bills').click();
  await expect(app.rows).toHaveText([/New bill/, /Old bill/]);
});

test('mail is imported, exported and fetched', async ({ app, page }) => {
  test.skip(!dovecotProgram, 'Dovecot was not found');
  const dovecot = await Dovecot.start();
  try {
    Object.assign(app.site.env, { MAILHOUSE_ALLOW_PRIVATE_HOSTS: '1', NODE_EXTRA_CA_CERTS: dovecot.certificatePath });
    const tree = await app.open({ 'inbox/1': letter('One') });
    dovecot.deliver('kim', [letter('Far away')]);
    await openSettings(app, 'transfer');
    const { name, bytes } = await app.download(page.getByRole('link', { name: 'This folder as mbox' }));
    const choose = async (button, files) => {
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), app.button(button).click()]);
      await chooser.setFiles(files);
    };
    await choose('Choose files', { name, mimeType: 'application/mbox', buffer: bytes });
    await expect(page.getByText('Added 1 message to imported.')).toBeVisible();
    await choose('Choose a directory', dovecot.maildir('kim'));
    await expect.poll(() => tree.subjects('imported')).toEqual(['One', 'Far away']);

    await page.getByRole('link', { name: 'Receiving' }).click();
    await app.button('Add an account').click();
    await app.field('Host').fill('localhost');
    await page.getByLabel('Port', { exact: true }).fill(String(dovecot.ports.imaps));
    await app.field('User name').fill('kim');
    await page.getByLabel('Password').fill(PASSWORD);
    await app.button('Test the connection').click();
    await expect(page.getByText('The inbox has 1 message.')).toBeVisible();
    await app.button('Save').click();
    await expect(app.row('Far away')).toBeVisible();
    await expect(page.getByText('Last checked')).toBeVisible();
  } finally {
    await dovecot.stop();
  }
});

test('a push becomes a notification, which opens the message', async ({ app: { site } }) => {
  const service = await new PushService(site.directory).start();
  Object.assign(site.env, {
    MAILHOUSE_LMTP_PORT: '0',
    MAILHOUSE_ALLOW_PRIVATE_HOSTS: 'true',
    NODE_EXTRA_CA_CERTS: service.certificate.path,
  });
  const context = await launchWithProfile(site, { permissions: ['notifications'] });
  try {
    const page = await context.newPage();
    const app = new App(page, site);
    // Chromium would subscribe at its maker's push service. Ours takes that place.
    await page.addInitScript((subscription) => {
      PushManager.prototype.getSubscription = async () => null;
      PushManager.prototype.subscribe = async () => ({ toJSON: () => subscription });
    }, service.subscription);
    await app.open({}, 'rcvtty: -form mine\n').then((tree) => tree.write('mine', '%4(msg) %(decode{subject})'));
    await page.getByRole('link', { name: 'Settings' }).click();
    await page.getByRole('link', { name: 'Receiving' }).click();
    await Promise.all([page.waitForResponse(/push\.set/), page.getByLabel('Notify this device').check()]);

    const devTools = await context.newCDPSession(page);
    const registered = new Promise((resolve) => devTools.on('ServiceWorker.workerRegistrationUpdated', resolve));
    await devTools.send('ServiceWorker.enable');
    const [{ registrationId }] = (await registered).registrations;
    await page.goto('about:blank');
    await deliver(site, letter('While away'));
    await expect.poll(() => service.received).toHaveLength(1);
    const data = service.received[0].text;
    const [worker] = context.serviceWorkers();
    // Chromium can drop a notification that is asked for while it is being shown.
    await worker.evaluate(() => {
      const show = registration.showNotification.bind(registration);
      self.isShown = new Promise((resolve) => {
        registration.showNotification = (...args) => show(...args).then(resolve);
      });
    });
    await devTools.send('ServiceWorker.deliverPushMessage', { origin: site.origin, registrationId, data });
    await worker.evaluate('self.isShown');
    const shown = await worker.evaluate(async () => (await registration.getNotifications()).map(({ body }) => body));
    expect(shown).toEqual(['1 While away']);

    await page.goto(site.origin);
    await expect(app.row('While away')).toBeVisible();
    await worker.evaluate(async () => {
      const [notification] = await registration.getNotifications();
      self.dispatchEvent(new NotificationEvent('notificationclick', { notification }));
    });
    await expect(app.message).toContainText('All about While away');
  } finally {
    await context.close();
  }
});
