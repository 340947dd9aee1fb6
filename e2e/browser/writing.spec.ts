import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import PostalMime from 'postal-mime';
import { letter } from '../server/site.fixture.ts';
import { OWNER, test } from './app.fixture.ts';
import { BINARY, REPORT } from './mail.fixture.ts';

const parsed = ({ text }) => PostalMime.parse(text, { forceRfc822Attachments: true });

test('compose, with completion, an identity and its signature, Bcc and the raw view', async ({ app, page, relay }) => {
  const files = { 'inbox/1': REPORT, aliases: 'crew: kim@example.net, lee@example.net\n' };
  const tree = await app.open(
    files,
    'Draft-Folder: drafts\nAliasfile: aliases\nAlternate-Mailboxes: work@example.com\n',
  );
  await app.sendAtOnce();
  await page.getByRole('link', { name: 'Settings' }).click();
  await page.getByRole('group', { name: 'Identity 2' }).getByLabel('Signature').fill('At work');
  await page.getByRole('form', { name: 'Identities' }).getByRole('button', { name: 'Save' }).click();
  await expect(app.notices).toContainText('Saved.');

  await app.button('Compose').click();
  await expect(app.field('To')).toBeFocused();
  await page.keyboard.type('jur');
  await page.getByRole('option', { name: 'Jürgen <juergen@example.net>', exact: true }).click();
  await page.keyboard.type('cr');
  await expect(page.getByRole('listbox', { name: 'Suggestions' })).toContainText('kim@example.net, lee@example.net');
  await page.keyboard.press('Enter');
  await expect(app.field('To')).toHaveValue('Jürgen <juergen@example.net>, crew, ');
  await app.field('Subject').fill('Plans');
  await app.field('Message').fill('Hello all.');
  await app.field('From').selectOption('work@example.com');
  await app.button('More fields').click();
  await app.field('Bcc').fill('blind@example.net');
  await app.field('Fcc').fill('+plans');
  await app.button('Raw view').click();
  const raw = await app.field('Raw draft').inputValue();
  await app.field('Raw draft').fill('To: kim@example.net,\nlee@example.net\nBcc: blind@example.net\n--------\nOops.\n');
  await expect(page.getByText('The header is broken')).toBeVisible();
  await app.button('Send').click();
  await expect(page.getByText(/no addressees/i)).toBeVisible();
  await app.field('Raw draft').fill(`X-Priority: 1\n${raw}`);
  await app.button('Send').dblclick();

  await expect(app.notices).toContainText('Sent.');
  expect(relay.received).toMatchObject([
    { from: 'work@example.com', to: ['juergen@example.net', 'kim@example.net', 'lee@example.net'] },
    { to: ['blind@example.net'] },
  ]);
  expect(relay.received[0].text).toMatch(/^X-Priority: 1\r$/m);
  expect((await parsed(relay.received[0])).text).toBe('Hello all.\n\n-- \nAt work\n');
  expect(tree.subjects('plans')).toEqual(['Plans']);
});

test('reply to all, forward both ways, and redistribute', async ({ app, page, relay }) => {
  const tree = await app.open({ 'inbox/1': REPORT });
  await app.sendAtOnce();
  await app.row('Quarterly').click();
  const send = async (to?: string) => {
    const count = relay.received.length;
    if (to) await app.field('To').fill(to);
    await app.button('Send').click();
    await expect.poll(() => relay.received.length).toBe(count + 1);
    await expect(app.notices).toContainText('Sent.');
    return relay.received[count];
  };
  const fromMenu = async (name: string) => {
    await app.button('More').click();
    await page.getByRole('menuitem', { name }).click();
  };

  await app.button('Reply all').click();
  expect((await send()).to).toEqual(['juergen@example.net', 'team@example.net']);

  await app.button('Forward').click();
  const inline = await parsed(await send('kim@example.net'));
  expect(inline.text).toMatch(/Forwarded Message.*Subject: Quarterly report.*Grüße aus Köln/s);
  expect(inline.attachments.map(({ filename }) => filename)).toEqual(['Zahlen für Q4.bin']);
  expect(Buffer.from(inline.attachments[0].content).equals(BINARY)).toBe(true);

  await fromMenu('Forward as an attachment');
  const [attached] = (await parsed(await send('lee@example.net'))).attachments;
  expect(attached.mimeType).toBe('message/rfc822');
  expect(Buffer.from(attached.content).toString().replaceAll('\r', '').trimEnd() === REPORT.trimEnd()).toBe(true);

  await fromMenu('Redistribute');
  const resent = await send('max@example.net');
  expect(resent).toMatchObject({
    from: OWNER,
    to: ['max@example.net'],
    text: expect.stringMatching(/^Resent-To: max@/m),
  });
  expect(await parsed(resent)).toMatchObject({ from: { name: 'Jürgen' }, messageId: '<Quarterly-report@example.net>' });
  await expect.poll(() => tree.read('inbox/1')).toMatch(/^Resent: .*Forwarded: .*lee@.*Forwarded: .*kim@.*Replied: /s);
});

test('attach by picker, paste and drop; a dropped folder comes out of mhstore whole', async ({ app, page, relay }) => {
  const tree = await app.open();
  await app.sendAtOnce();
  const folder = join(app.site.directory, 'Fotos');
  mkdirSync(join(folder, 'größer'), { recursive: true });
  writeFileSync(join(folder, 'größer/one.bin'), BINARY);
  writeFileSync(join(app.site.directory, 'dropped.txt'), 'dropped');

  await app.button('Compose').click();
  await app.field('To').fill('kim@example.net');
  // The first upload is held until its progress shows, and then cut.
  await page.route(
    '**/api/attachments/*',
    async (route) => {
      await expect(page.getByRole('progressbar', { name: 'Upload of picked.bin' })).toBeVisible();
      await route.abort();
    },
    { times: 1 },
  );
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), app.button('Attach').click()]);
  await chooser.setFiles(['picked.bin', 'unwanted.bin'].map((name) => ({ name, mimeType: 'a/b', buffer: BINARY })));
  await app.button('Remove unwanted.bin').click();
  await app.field('Message').evaluate((field) => {
    const clipboardData = new DataTransfer();
    clipboardData.items.add(new File(['pasted'], 'pasted.txt'));
    field.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
  });
  const devtools = await page.context().newCDPSession(page);
  const data = { items: [], files: [join(app.site.directory, 'dropped.txt'), folder], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await devtools.send('Input.dispatchDragEvent', { type, x: 1000, y: 500, data });
  await expect(page.getByRole('list', { name: 'Attachments' }).getByRole('listitem')).toHaveCount(4);
  await app.button('Send').click();

  await expect.poll(() => relay.received.length, { timeout: 30_000 }).toBe(1);
  const { attachments } = await parsed(relay.received[0]);
  expect(attachments.map(({ filename }) => filename)).toEqual([
    'picked.bin',
    'pasted.txt',
    'dropped.txt',
    'Fotos.tar.gz',
  ]);
  expect(Buffer.from(attachments[0].content).equals(BINARY)).toBe(true);
  await expect(app.notices).toContainText('Sent.');
  await tree.ours('mhstore +outbox 1 -type application/octet-stream -auto');
  expect(readFileSync(join(tree.home, 'Fotos/größer/one.bin')).equals(BINARY)).toBe(true);
});

test('undo, send later, and a refusal', async ({ app, page, relay }) => {
  const tree = await app.open({ 'inbox/1': letter('Question') });
  await app.row('Question').click();
  await app.button('Reply').click();
  await app.field('Message').fill('Too hasty.');
  await app.button('Send').click();
  // A slow double click ends on the reader's toolbar.
  await app.button('Delete').dispatchEvent('click', { detail: 2 });
  await app.button('Undo').click();
  await expect(app.field('Message')).toHaveValue('Too hasty.\n');

  await app.field('Message').fill('On reflection.');
  await app.field('Cc').fill('not an <address');
  await app.button('Send').click();
  await expect(page.getByRole('form').getByRole('alert')).toContainText('not an <address');
  await app.field('Cc').fill('unknown@example.net');
  const schedule = async () => {
    await app.button('Schedule').click();
    await page.getByLabel('Another time').fill('2099-01-02T03:04');
    await page.getByRole('dialog').getByRole('button', { name: 'Schedule' }).click();
    await page.getByRole('link', { name: 'Send queue: 1' }).click();
  };
  await schedule();
  await app.button('Edit draft').click();
  await expect(app.field('Cc')).toHaveValue('unknown@example.net');
  await expect(page.getByRole('link', { name: 'Send queue: 1' })).toBeHidden();
  await schedule();
  const queue = page.getByRole('list', { name: 'Waiting mail' });
  await expect(queue).toContainText('Goes on 2 Jan 2099, 03:04');
  expect(relay.received).toEqual([]);

  await app.button('Send now').click();
  await expect(queue).toContainText(/sender@example.net: sent.*unknown@example.net: not sent \(.*550 No such user/);
  await expect(page.getByText('There is a problem with 1 outgoing message.')).toBeVisible();
  expect(relay.received).toMatchObject([{ text: expect.stringContaining('On reflection.') }]);
  expect(tree.read('inbox/1')).toMatch(/^Replied: /);
  expect(tree.read('inbox/1')).not.toContain('unknown@');
  expect(tree.subjects('drafts')).toEqual(['Re: Question']);
});

test('the pieces of a split message are joined', async ({ app, page }) => {
  const piece = (number: number, body: string) =>
    letter(
      `Piece ${number}`,
      { 'MIME-Version': '1.0', 'Content-Type': `message/partial; id="a@b"; number=${number}; total=2` },
      body,
    );
  const tree = await app.open({ 'inbox/1': piece(2, 'second half.\n') });
  await app.row('Piece 2').click();
  await app.button('Join the pieces').click();
  await expect(app.message.getByRole('alert')).toContainText('Missing part 1 of 2.');
  tree.write('inbox/2', piece(1, 'Subject: Whole\nContent-Type: text/plain\n\nFirst half,\n'));
  await expect(app.rows).toHaveCount(2);
  await app.button('Join the pieces').click();
  await expect(app.message).toContainText(/Whole.*First half,\s+second half\./s);
  await expect(page.getByRole('option')).toHaveCount(3);
});
