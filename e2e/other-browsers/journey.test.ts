import PostalMime from 'postal-mime';
import { expect } from 'vitest';
import { patiently } from '../server/sender.fixture.ts';
import { letter } from '../server/site.fixture.ts';
import { inEachBrowser } from './tab.fixture.ts';

const files = {
  'inbox/1': letter('Minutes', {}, `${'A line that fills the list’s row.\n'.repeat(10)}The last line.\n`),
  'inbox/2': letter('Lunch', { 'Content-Type': 'text/html' }, '<p>Shall we meet at <b>noon</b>?</p>\n'),
};

inEachBrowser('signing in, reading HTML, replying and an offline reload', files, async ({ tab, site, relay }) => {
  await tab.signIn();
  await tab.row('Lunch');
  await tab.frameText.toContain('Shall we meet at noon?');

  await tab.button('Reply');
  await tab.fill('Message', 'Gladly.');
  await tab.button('Send');
  await expect.poll(() => relay.received.map(({ to }) => to), patiently).toEqual([['sender@example.net']]);
  expect(await PostalMime.parse(relay.received[0].text)).toMatchObject({
    subject: 'Re: Lunch',
    inReplyTo: '<Lunch@example.net>',
    text: expect.stringContaining('Gladly.'),
  });

  await tab.untilStored(3);
  await site.stop();
  await tab.driver.reload();
  await tab.text.toContain('Offline');
  await tab.row('Minutes');
  await tab.text.toContain('The last line.');
});
