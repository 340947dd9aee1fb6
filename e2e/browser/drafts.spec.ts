import { expect } from '@playwright/test';
import PostalMime from 'postal-mime';
import { App, hasNmh, test } from './app.fixture.ts';

const draftsOf = (tree) => expect.poll(() => Object.values(tree.messages('drafts')));

test('the terminal continues and sends what the browser began', async ({ app, page, relay }) => {
  const tree = await app.open();
  await app.button('Compose').click();
  await app.field('To').fill('kim@example.net');
  await app.field('Message').fill('Begun on the phone, schön.');
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'a list.txt', mimeType: 'a/b', buffer: Buffer.from('milk\n') });
  await app.button('Save and close').click();
  await expect(app.notices).toContainText('Saved in drafts.');

  tree.write('editor', 'echo Ended at the desk. >> "$1"\n');
  await tree.ours(`comp -use last -editor 'sh ${tree.path('editor')}' || echo left`, 'quit\n');
  await tree.ours(`send -draftfolder +drafts last -mts smtp -server 127.0.0.1 -port ${relay.port}`);
  const { text, attachments } = await PostalMime.parse(relay.received[0].text);
  expect(text?.trimEnd()).toBe('Begun on the phone, schön.\nEnded at the desk.');
  expect(attachments).toMatchObject([{ filename: 'a list.txt' }]);
});

test('the browser continues what nmh began, and an edit from both sides keeps both', async ({ app }) => {
  test.skip(!hasNmh, 'nmh was not found');
  const tree = await app.open({ 'drafts/.keep': '' });
  tree.nmh('comp -to kim@example.net -subject Shared -nowhatnowproc');
  await app.folder('drafts').click();
  await app.row('Shared').click();
  await app.button('Edit draft').click();
  await expect(app.field('To')).toHaveValue('kim@example.net');
  await app.field('Message').fill('One.');
  await draftsOf(tree).toEqual([expect.stringMatching(/\nOne\.\n$/)]);

  tree.nmh('echo From the terminal. >> $(mhpath +drafts last)');
  await app.field('Message').fill('From the browser.');
  await expect(app.notices).toContainText('Both versions are kept.');
  await draftsOf(tree).toEqual([
    expect.stringContaining('From the terminal.'),
    expect.stringContaining('From the browser.'),
  ]);
});

test('a reload, an expired sign-in and a closed tab lose no text', async ({ app, page, context }) => {
  const tree = await app.open();
  await app.button('Compose').click();
  await app.field('Message').fill('Before the reload.');
  await page.reload();
  await expect(app.field('Message')).toHaveValue('Before the reload.');

  // Else any request could bring the sign-in form before the typing.
  app.site.signal('SIGSTOP');
  await context.clearCookies();
  await app.field('Message').fill('While signed out.');
  app.site.signal('SIGCONT');
  await app.signIn();
  await expect(app.field('Message')).toHaveValue('While signed out.');
  await draftsOf(tree).toEqual([expect.stringContaining('While signed out.')]);

  const other = new App(await context.newPage(), app.site);
  await app.field('Message').fill('Just before closing.');
  await page.close();
  await other.page.goto(app.site.origin);
  await draftsOf(tree).toEqual([expect.stringContaining('Just before closing.')]);
});

test('a discarded draft goes to the trash, and Undo brings it back', async ({ app }) => {
  const tree = await app.open();
  await app.button('Compose').click();
  await app.field('Subject').fill('Second thoughts');
  await app.button('Discard').click();
  await expect.poll(() => [tree.subjects('drafts'), tree.subjects('trash')]).toEqual([[], ['Second thoughts']]);
  await app.button('Undo').click();
  await expect.poll(() => tree.subjects('drafts')).toEqual(['Second thoughts']);
});
