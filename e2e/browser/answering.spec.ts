import { expect } from '@playwright/test';
import PostalMime from 'postal-mime';
import { hasNmh, OWNER, test } from './app.fixture.ts';
import { BINARY, REPORT } from './mail.fixture.ts';

test('read a multipart message, download a part, reply, and see it with nmh', async ({ app, page, relay }) => {
  test.skip(!hasNmh, 'nmh was not found');
  const tree = await app.open({ 'inbox/1': REPORT });
  await app.row('Quarterly report').click();
  await expect(app.message).toContainText('Grüße aus Köln.');

  await page.getByText('3 MIME parts').click();
  await expect(page.getByRole('row')).toHaveText([
    /Part/,
    /^multipart\/mixed/,
    /^1text\/plaincharset="utf-8"19 B$/,
    '2application/octet-streamThe figureskind="ledger"attachment; filename="Zahlen für Q4.bin"200 kB',
  ]);
  const { name, bytes } = await app.download(page.getByRole('link', { name: 'Download part 2' }));
  expect([name, bytes.equals(BINARY)]).toEqual(['Zahlen für Q4.bin', true]);

  await app.button('Reply').click();
  await expect(app.field('To')).toHaveValue('Jürgen <juergen@example.net>');
  await expect(app.field('Subject')).toHaveValue('Re: Quarterly report');
  await expect(app.field('Message')).toBeFocused();
  await page.keyboard.type('Danke schön.');
  await app.button('Send').click();

  await expect
    .poll(() => relay.received, { timeout: 60_000 })
    .toMatchObject([{ from: OWNER, to: ['juergen@example.net'] }]);
  expect(await PostalMime.parse(relay.received[0].text)).toMatchObject({
    to: [{ name: 'Jürgen', address: 'juergen@example.net' }],
    inReplyTo: '<Quarterly-report@example.net>',
    text: 'Danke schön.\n\nJürgen writes:\n> Grüße aus Köln.\n',
  });
  await expect(app.row('Quarterly')).toHaveAccessibleDescription('replied, attachment');
  expect(tree.nmh('scan +inbox')).toMatch(/^ +1 -02\/03 Jürgen +Quarterly report/);
  expect(tree.nmh('scan +outbox')).toMatch(/^ +1 .* Re: Quarterly report/);
  expect(tree.read('inbox/1')).toMatch(/^Replied: \w{3}, .*\nReplied: .*juergen@example.net/);
  expect(tree.read('inbox/1').endsWith(REPORT)).toBe(true);
  await expect.poll(() => tree.subjects('drafts')).toEqual([]);
});
