import { rmSync } from 'node:fs';
import { expect, type Page } from '@playwright/test';
import PostalMime from 'postal-mime';
import { letter } from '../server/site.fixture.ts';
import { App, hasNmh, test } from './app.fixture.ts';

const dated = (subject: string, day: number) => letter(subject, { Date: `${day} Feb 2020 04:05:06 +0000` });

function withFile(subject: string, name: string, bytes: Buffer) {
  const body = [
    `--b\nContent-Type: text/html\n\n<p>The text of <b>${subject}</b></p>`,
    `--b\nContent-Type: a/b; name="${name}"\nContent-Transfer-Encoding: base64\n\n${bytes.toString('base64').replace(/.{76}/g, '$&\n')}`,
    '--b--\n',
  ];
  return letter(subject, { 'MIME-Version': '1.0', 'Content-Type': 'multipart/mixed; boundary=b' }, body.join('\n'));
}

const databases = (page: Page) => page.evaluate(async () => (await indexedDB.databases()).map(({ name }) => name));

async function openOfflineSettings(app: App) {
  await app.page.getByRole('link', { name: 'Settings' }).click();
  await app.page.getByRole('link', { name: 'Offline' }).click();
}

async function waitUntilStored(app: App, what: RegExp) {
  await openOfflineSettings(app);
  await expect(app.page.getByText(what)).toBeVisible();
  await app.page.waitForFunction(() => navigator.serviceWorker.controller);
}

test('work done with the server stopped reaches just the messages that it was meant for', async ({
  app,
  page,
  relay,
}) => {
  test.skip(!hasNmh, 'nmh was not found');
  test.slow();
  const names = ['Removed', 'Doomed', 'Filed', 'Question', 'Bystander', 'Last'];
  const files = Object.fromEntries(names.map((name, at) => [`inbox/${at + 1}`, dated(name, 20 - at)]));
  const tree = await app.open({
    ...files,
    'inbox/.mh_sequences': 'unseen: 1-6\n',
    'drafts/1': 'To: a@example.net\nSubject: Begun\n--------\nOne line.\n',
  });
  await app.sendAtOnce();
  await waitUntilStored(app, /text of 7 messages/);
  await app.site.stop();

  await page.goto(`${app.site.origin}/?folder=drafts`);
  await app.row('Begun').click();
  await app.button('Edit draft').click();
  await app.field('Message').fill('From the train.');
  await app.button('Save and close').click();
  await app.button('Folder actions').click();
  await page.getByRole('menuitem', { name: 'New folder' }).click();
  await app.field('Folder name').fill('keep');
  await page.keyboard.press('Enter');

  // The studio was never opened online, and the rows have no Message-ID.
  await page.goto(`${app.site.origin}/?view=settings&section=forms`);
  await app.field('Form text').fill('%(msg) %{message-id}');
  await expect
    .poll(() => page.getByRole('region', { name: 'Preview' }).textContent())
    .toBe(names.map((name, at) => `${at + 1} <${name}@example.net>\n`).join(''));

  await app.folder('inbox').click();
  for (const name of ['Removed', 'Doomed']) {
    await app.row(name).click();
    await expect(app.message).toContainText(`All about ${name}.`);
    await app.button('Delete').click();
    await expect(app.row(name)).toBeHidden();
  }
  await app.row('Filed').click();
  await expect(app.message).toContainText('All about Filed.');
  await app.button('Refile').click();
  await app.field('Folder').fill('keep');
  await page.keyboard.press('Enter');
  await app.folder('keep').click();
  await app.button('Folder actions').click();
  await page.getByRole('menuitem', { name: 'Rename' }).click();
  await app.field('Folder name').fill('work/kept');
  await page.keyboard.press('Enter');
  await expect(app.rows).toHaveText([/Filed/]);

  await app.folder('inbox').click();
  await app.row('Question').click();
  await expect(app.message).toContainText('All about Question.');
  await page.reload();
  await app.button('Reply').click();
  await expect(app.field('Message')).toHaveValue(/> All about Question\./);
  await app.field('Message').fill('An answer.');
  await page.locator('input[type=file]').setInputFiles({ name: 'a.txt', mimeType: 'a/b', buffer: Buffer.from('A') });
  await app.button('Send').click();
  await app.button('Compose').click();
  await app.field('To').fill('kim@example.net');
  await app.field('Subject').fill('Afterwards');
  await app.button('Send').click();
  await expect(app.field('Subject')).toBeHidden();
  await page.reload();
  await expect(app.rows).toHaveText([/Last/, /Bystander/, /Question/]);
  await expect(page.getByText('Offline, with 12 changes waiting.')).toBeVisible();

  // Every number comes to name another message, and the newcomer takes that of one that was deleted here.
  tree.nmh(
    'rmm +inbox 1; folder -pack +inbox; sortm +inbox; rmm +inbox 1; folder -pack +inbox; echo Desk. >> `mhpath +drafts 1`',
  );
  tree.nmh('rcvstore +inbox; sortm +inbox', dated('Newcomer', 16));
  expect(tree.subjects('inbox')).toEqual(['Bystander', 'Newcomer', 'Question', 'Filed', 'Doomed']);

  await app.site.start();
  await expect(app.notices).toContainText('“Removed”: The message was removed in the meantime.');
  await expect(app.notices).toContainText('Both versions are kept.');
  await expect.poll(() => tree.subjects('outbox')).toEqual(['Re: Question', 'Afterwards']);
  await expect(app.rows).toHaveText([/Question/, /Newcomer/, /Bystander/]);
  expect(['inbox', 'trash', 'work/kept', 'keep'].map((folder) => tree.subjects(folder))).toEqual([
    ['Bystander', 'Newcomer', 'Question'],
    ['Doomed'],
    ['Filed'],
    [],
  ]);
  expect(tree.nmh('scan +inbox unseen -format "%{subject}"')).toBe('Bystander\nNewcomer\n');
  await expect.poll(() => tree.nmh('scan +inbox -format "%<{replied}%{subject}%>"').trim()).toBe('Question');
  await expect
    .poll(() => Object.values(tree.messages('drafts')).map((text) => text.split('--------\n')[1]))
    .toEqual(['One line.\nDesk.\n', 'From the train.\n']);
  const sent = await Promise.all(relay.received.map(({ text }) => PostalMime.parse(text)));
  expect(sent).toMatchObject([
    { subject: 'Re: Question', inReplyTo: '<Question@example.net>', attachments: [{ filename: 'a.txt' }] },
    { subject: 'Afterwards' },
  ]);
});

test('a big message is stored without its attachment, unless its folder is kept whole', async ({ app, page }) => {
  test.slow();
  const big = Buffer.alloc(3e6, 'big');
  await app.open({
    'inbox/1': withFile('Small', 'süß.bin', Buffer.from('small')),
    'inbox/2': withFile('Large', 'large.bin', big),
    'papers/1': withFile('Kept', 'kept.bin', big),
  });
  await waitUntilStored(app, /text of 3 messages in [\d.]+ kB/);
  await page.getByRole('checkbox', { name: 'papers' }).check();
  await app.button('Save').click();
  await expect(page.getByText(/text of 3 messages in 4.1 MB/)).toBeVisible();
  await app.site.stop();
  await page.goto(app.site.origin);

  const file = (name: string) => page.getByRole('link', { name });
  await app.row('Small').click();
  await expect(page.frameLocator('iframe').getByText('The text of Small')).toBeVisible();
  expect(await app.download(file('süß.bin'))).toEqual({ name: 'süß.bin', bytes: Buffer.from('small') });
  await app.button('Forward').click();
  await expect(page.getByText('süß.bin')).toBeVisible();
  await app.row('Large').click();
  await expect(page.frameLocator('iframe').getByText('The text of Large')).toBeVisible();
  await file('large.bin 3 MB').click();
  await expect(app.notices).toContainText('this is not on this device');
  await app.folder('papers').click();
  await app.row('Kept').click();
  expect((await app.download(file('kept.bin'))).bytes.equals(big)).toBe(true);

  await app.button('Flag').click();
  await openOfflineSettings(app);
  await page.getByLabel('Space for messages').fill('0');
  await app.button('Save').click();
  await expect(page.getByText(/text of 0 messages/)).toBeVisible();
  await page.reload();
  await expect(page.getByText('Offline, with 2 changes waiting.')).toBeVisible();
});

test('stepping through stored messages marks just those that were shown', async ({ app, page }) => {
  const names = ['Ant', 'Bee', 'Cat', 'Dog'];
  const files = Object.fromEntries(names.map((name, at) => [`inbox/${at + 1}`, letter(name)]));
  const tree = await app.open({ ...files, 'inbox/.mh_sequences': 'unseen: 1-4\n' });
  await waitUntilStored(app, /text of 4 messages/);
  await page.clock.install();
  await page.goto(app.site.origin);

  await app.row('Cat').click();
  await expect(app.message).toContainText('All about Cat');
  // The neighbours are read ahead after a pause.
  await page.clock.runFor(1000);
  await expect.poll(() => tree.read('inbox/.mh_sequences')).toContain('unseen: 1-2 4\n');
  await page.keyboard.press('j');
  await expect(app.message).toContainText('All about Bee');
  await page.clock.runFor(1000);
  await expect.poll(() => tree.read('inbox/.mh_sequences')).toContain('unseen: 1 4\n');
});

test('tabs follow each other, and a shared computer keeps nothing', async ({ app, page, context }) => {
  test.slow();
  const tree = await app.open({ 'inbox/1': letter('One'), 'inbox/2': letter('Two'), 'inbox/3': letter('Gone') });
  app.site.addUser('other@example.org', app.site.tree('other', { 'inbox/1': letter('Private') }));
  await waitUntilStored(app, /text of 3 messages/);
  const second = new App(await context.newPage(), app.site);
  await second.page.goto(app.site.origin);

  // As a tab does that is frozen in its turn.
  const [replica] = (await databases(page)).filter((name) => name?.includes('replica'));
  await page.evaluate(
    (name) => new Promise((held) => navigator.locks.request(name, () => new Promise(() => held(0))).catch(() => {})),
    replica,
  );
  await second.row('Two').click();
  await second.button('Delete').click();
  await expect.poll(() => tree.subjects('trash')).toEqual(['Two']);

  // A hidden tab is the one to hear that a change was dropped.
  await second.page.evaluate(() => Object.defineProperty(document, 'hidden', { value: true, configurable: true }));
  await second.page.route('**/sync.push*', (route) => {
    rmSync(tree.path('inbox/3'), { force: true });
    return route.continue();
  });
  await page.route('**/sync.push*', (route) => route.abort());
  await second.row('Gone').click();
  await second.button('Delete').click();
  await expect(app.notices).toContainText('“Gone”: The message was removed in the meantime.');
  await second.page.evaluate(() => delete document.hidden);
  // That change stays in the queue until the next pull.
  const countQueued = (name) =>
    new Promise((counted) => {
      indexedDB.open(name).onsuccess = ({ target: { result: database } }) => {
        database.transaction('queue').objectStore('queue').count().onsuccess = ({ target }) => counted(target.result);
        database.close();
      };
    });
  await expect.poll(() => page.evaluate(countQueued, replica)).toBe(0);

  await app.site.stop();
  await second.row('One').click();
  await second.button('Delete').click();
  await expect(page.getByText('No messages')).toBeVisible();
  await app.button('Sign out').click();
  await expect(page.getByRole('alertdialog')).toContainText('has not yet had 1 change');
  await app.button('Discard and sign out').click();
  await expect(second.button('Try again')).toBeVisible();
  await second.page.close();
  await expect(app.button('Try again')).toBeVisible();
  expect(await databases(page)).toEqual([]);

  await app.site.start();
  await app.button('Try again').click();
  await page.getByLabel('Keep mail on this device').uncheck();
  await app.signIn('other@example.org');
  await app.row('Private').click();
  await app.button('Reply').click();
  await expect(app.field('Message')).toBeVisible();
  // The sign-in ends while only this page has the text.
  app.site.signal('SIGSTOP');
  await context.clearCookies();
  await app.field('Message').fill('Secret');
  app.site.signal('SIGCONT');
  await expect(page.getByText('Your sign-in has ended.')).toBeVisible();
  expect(await page.content()).not.toMatch(/Private|Secret/);
  await app.signIn('other@example.org');
  await expect(app.field('Message')).toHaveValue('Secret');
  await app.button('Save and close').click();
  await expect(app.notices).toContainText('Saved in drafts.');
  expect(await databases(page)).toEqual([]);
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain('example.org');
  expect(tree.subjects('inbox')).toEqual(['One']);
});

test('refused storage gives a message and a working app', async ({ app, page }) => {
  await page.addInitScript(() => {
    indexedDB.open = () => {
      throw new DOMException('refused', 'SecurityError');
    };
  });
  const tree = await app.open({ 'inbox/1': letter('One') });
  await expect(app.notices).toContainText('This browser refuses storage');
  await app.row('One').click();
  await expect(app.message).toContainText('All about One.');
  await app.button('Delete').click();
  await expect.poll(() => tree.subjects('trash')).toEqual(['One']);
  await app.button('Compose').click();
  await expect(app.field('Subject')).toBeVisible();
  await app.site.stop();
  await app.field('Subject').fill('Nowhere yet');
  await expect(page.getByText('Not saved. Keep this page open')).toBeVisible();
});

test('a stored message is not shown for a twin that has its key in a new index', async ({ app, page }) => {
  const filler = 'Nothing to report in this line of the log.\n'.repeat(120);
  const report = (word: string) => `From: cron@example.org\nSubject: Report\n\n${filler}${word}\n${filler}`;
  const tree = await app.open({ 'inbox/1': report('walrus') });
  await waitUntilStored(app, /text of 1 message/);
  await app.site.stop();
  rmSync(tree.path('inbox/1'));
  tree.write('inbox/1', report('badger'));
  rmSync(`${app.site.data}/index`, { recursive: true });
  await app.site.start();

  await page.goto(app.site.origin);
  await app.row('Report').click();
  await expect(app.message).toContainText('badger');
});
