import { expect, type Page } from '@playwright/test';
import { Client } from '../server/client.fixture.ts';
import { backdate } from '../server/people.fixture.ts';
import { letter } from '../server/site.fixture.ts';
import { App, OWNER, test } from './app.fixture.ts';

/** Every record of every IndexedDB database, and localStorage, as text. */
const allStored = (page: Page) =>
  page.evaluate(async () => {
    const resultOf = (request) =>
      new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)));
    const records = [{ ...localStorage }];
    for (const { name } of await indexedDB.databases()) {
      const database = await resultOf(indexedDB.open(name));
      for (const store of database.objectStoreNames) {
        records.push(await resultOf(database.transaction(store).objectStore(store).getAll()));
      }
      database.close();
    }
    return JSON.stringify(records, (_, value) => {
      if (value instanceof Uint8Array) return new TextDecoder().decode(value);
      return value instanceof Map ? [...value] : value;
    });
  });

test('a session that ran out locks the copy, and a revoked one wipes all but unsent work', async ({
  app,
  page,
  context,
  relay,
}) => {
  await page.addInitScript(() => {
    navigator.storage.persist = async () => {
      sessionStorage.timesAsked = Number(sessionStorage.timesAsked ?? 0) + 1;
    };
  });
  const tree = await app.open({ 'inbox/1': letter('Salaries'), 'inbox/2': letter('Lunch') });
  await app.sendAtOnce();
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  await expect.poll(() => allStored(page)).toContain('Subject: Salaries');
  const { key } = await (await Client.signedIn(app.site, OWNER)).reference('Salaries');
  const download = () =>
    page.evaluate(async (key) => {
      const { id } = JSON.parse(localStorage['mailhouse.device']).account;
      return (await fetch(`/api/messages/${key}/source?folder=inbox&account=${id}`)).text();
    }, key);
  const second = new App(await context.newPage(), app.site);
  await second.page.goto(app.site.origin);
  await expect(second.rows).toHaveCount(2);

  backdate(app.site, 'Session', 'expiresAt');
  for (const each of [page, second.page]) await expect(each.getByText('Your sign-in has ended.')).toBeVisible();
  await app.site.stop();
  await page.reload();
  await expect(page.getByText('Your sign-in has ended.')).toBeVisible();
  expect(await page.content()).not.toContain('Salaries');
  expect(await download()).not.toContain('Salaries');
  expect(await allStored(page)).toContain('Subject: Salaries');

  await app.site.start();
  await app.signIn();
  await expect(second.rows).toHaveCount(2);
  await app.site.stop();
  expect(await download()).toContain('Subject: Salaries');
  await app.row('Lunch').click();
  await app.button('Delete').click();
  await app.button('Compose').click();
  await app.field('To').fill('kim@example.net');
  await app.field('Subject').fill('From the train');
  await app.button('Send').click();
  await expect(app.field('Subject')).toBeHidden();
  // A reply that nobody has written in is a copy of the mail.
  await app.row('Salaries').click();
  await app.button('Reply').click();
  await expect(page).toHaveURL(/draft=/);

  // A server that the browser does not know of takes the revocation, or the work would go first.
  const elsewhere = await app.site.peer().start();
  await (await Client.signedIn(elsewhere, OWNER)).api.account.revokeOtherDevices.mutate();
  await elsewhere.stop();
  await app.site.start();
  for (const each of [page, second.page]) await expect(each.getByText('signed out from elsewhere')).toBeVisible();
  await expect.poll(() => page.evaluate(() => localStorage['mailhouse.device'])).not.toContain('owesWipe');
  expect(await allStored(page)).not.toMatch(/Salaries|Lunch|sender@example/);
  await app.site.stop();
  await page.goto(app.site.origin);
  await expect(page.getByText('signed out from elsewhere')).toBeVisible();
  expect([tree.subjects('trash'), relay.received]).toEqual([[], []]);

  await app.site.start();
  await app.signIn();
  await expect(app.rows).toHaveText([/Salaries/]);
  await expect.poll(() => tree.subjects('trash')).toEqual(['Lunch']);
  await expect.poll(() => tree.subjects('outbox')).toEqual(['From the train']);
  expect(relay.received).toHaveLength(1);
  expect(await page.evaluate(() => sessionStorage.timesAsked)).toBe('1');

  // Another page holds the replica, and never lets go.
  await second.page.evaluate(async () => {
    const { name } = (await indexedDB.databases()).find((each) => each.name.includes('replica'));
    await new Promise((held) => {
      indexedDB.open(name).onsuccess = ({ target }) => {
        const queue = target.result.transaction('queue', 'readwrite').objectStore('queue');
        const goOn = () => queue.count().addEventListener('success', () => held(goOn()));
        goOn();
      };
    });
  });
  await page.clock.install();
  await page.reload();
  await expect(async () => {
    await page.clock.runFor(3000);
    await expect(app.rows).toHaveText([/Salaries/], { timeout: 500 });
  }).toPass();
  await expect(app.notices).toContainText('full or stuck');
});
