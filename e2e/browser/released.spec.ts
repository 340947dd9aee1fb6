import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import PostalMime from 'postal-mime';
import { restoreData } from '../released/browser/data.fixture.ts';
import { restoreStorage } from '../released/browser/storage.fixture.ts';
import { MailTree } from '../server/site.fixture.ts';
import { test } from './app.fixture.ts';

// What the browser was left holding is told in released/browser/make.ts.
test('a browser that worked offline in 0.1.0 opens whole, and its work takes effect once', async ({
  app,
  page,
  context,
  relay,
}) => {
  const { site } = app;
  const made = JSON.parse(readFileSync(join(import.meta.dirname, '../released/browser/0.1.0.json'), 'utf8'));
  restoreData(site.data, made.data);
  const tree = new MailTree(join(site.data, 'mail', readdirSync(join(site.data, 'mail'))[0]), {});
  await site.start();
  await context.addCookies(made.cookies.map((cookie) => ({ ...cookie, url: site.origin })));
  await restoreStorage(context, site.origin, made.storage);

  // Without the server, all that shows is from the browser's storage.
  await context.route('**/api/**', (route) => route.abort());
  await page.goto(site.origin);
  const inbox = [/Bystander/, /Flagged/, /Question/, /Reconsidered/, /Twin/];
  await expect(app.rows).toHaveText(inbox);
  await expect(page.getByText('Offline, with 12 changes waiting.')).toBeVisible();
  await app.button('Sort and group').click();
  await expect(page.getByRole('menuitemcheckbox', { name: 'Conversations' })).not.toBeChecked();
  await page.goto(`${site.origin}/?view=settings&section=appearance`);
  await expect(page.getByRole('radio', { name: 'Dark' })).toBeChecked();
  await expect(page.getByRole('radio', { name: 'Compact' })).toBeChecked();
  await page.getByRole('link', { name: 'Offline' }).click();
  await expect(page.getByLabel('Space for messages')).toHaveValue('77');
  await expect(page.getByRole('checkbox', { name: 'keep' })).toBeChecked();
  await page.goto(`${site.origin}/?view=queue`);
  const waiting = page.getByRole('list', { name: 'Waiting mail' }).getByRole('listitem');
  await expect(waiting).toHaveCount(4);
  await waiting.filter({ hasText: 'Unfinished' }).getByRole('button', { name: 'Edit draft' }).click();
  await expect(app.field('Message')).toHaveValue('Grüße: Unfinished.');
  await expect(page.getByText('süß.bin')).toBeVisible();
  await app.button('Save and close').click();
  await page.goto(`${site.origin}/?view=queue`);
  await expect(waiting).toHaveCount(4);

  await context.unrouteAll();
  await expect(page.getByText('Nothing is waiting')).toBeVisible();
  await expect.poll(() => tree.subjects('drafts').sort()).toEqual(['Begun', 'Unfinished']);
  await expect.poll(() => tree.read('inbox/4')).toMatch(/^Replied: /);
  await expect(page.getByText(/Offline, with/)).toBeHidden();
  await expect(app.rows).toHaveText(inbox);
  await expect(app.notices).toBeEmpty();

  expect(['inbox', 'keep', 'trash', 'outbox'].map((folder) => tree.subjects(folder))).toEqual([
    ['Reconsidered', 'Flagged', 'Question', 'Twin', 'Bystander'],
    ['Kept', 'Filed'],
    ['Twin'],
    ['Already gone', 'Re: Question'],
  ]);
  expect(Object.values(tree.messages('trash'))).toEqual([expect.stringContaining('X-Twin: first')]);
  // The release had flagged 1 and sent "Already gone", but its answers were lost.
  expect(tree.read('inbox/.mh_sequences').trim().split('\n').sort()).toEqual(['flagged: 2 6', 'unseen: 7']);
  const sent = await Promise.all(relay.received.map(({ text }) => PostalMime.parse(text)));
  expect(sent).toMatchObject([{ subject: 'Re: Question', attachments: [{ filename: 'answer.bin' }] }]);
  expect([...new Uint8Array(sent[0].attachments[0].content)]).toEqual([42, 0, 255]);
  expect(Object.values(tree.messages('drafts')).join()).toContain('\nFrom the train.\n');

  // The other draft's attachment is whole on the server.
  await app.folder('drafts').click();
  await app.row('Unfinished').click();
  await app.button('Edit draft').click();
  await app.button('Send').click();
  await expect.poll(() => relay.received.length).toBe(2);
  const [{ filename, content }] = (await PostalMime.parse(relay.received[1].text)).attachments;
  expect([filename, ...new Uint8Array(content)]).toEqual(['süß.bin', 0, 13, 10, 128, 255]);

  // Stored messages may have been fetched again, but are there.
  await page.goto(`${site.origin}/?view=settings&section=offline`);
  await expect(page.getByText(/text of 1\d messages/)).toBeVisible();
  await context.route('**/api/**', (route) => route.abort());
  await page.goto(`${site.origin}/?folder=keep`);
  await app.row('Kept').click();
  await expect(app.message).toContainText('All about Kept.');
});
