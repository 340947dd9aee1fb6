import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import PostalMime from 'postal-mime';
import { expect } from 'vitest';
import { patiently } from '../server/sender.fixture.ts';
import { letter } from '../server/site.fixture.ts';
import { inEachBrowser } from './tab.fixture.ts';

const files = { 'inbox/1': letter('Minutes') };

inEachBrowser('cached pages hold nothing up, and an attachment outlives its page', files, async (surroundings) => {
  const { tab, site, tree, relay } = surroundings;
  await tab.signIn();
  await tab.untilStored(1);

  // Each new address puts the page before it into the back/forward cache.
  for (const number of [2, 3, 4]) {
    await tab.driver.open(`${site.origin}/?visit=${number}`);
    tree.write(`inbox/${number}`, letter(`Visit ${number}`));
    await tab.text.toContain(`Visit ${number}`);
  }
  await tab.untilStored(4);
  await tab.text.not.toContain('refuses storage');
  await tab.driver.back();
  await tab.poll(() => location.search).toBe('?visit=3');
  tree.write('inbox/5', letter('Back again'));
  await tab.untilStored(5);

  await site.stop();
  await tab.text.toContain('Offline');
  await tab.row('Minutes');
  await tab.button('Reply');
  await tab.fill('Message', 'See the file.');
  const path = join(site.directory, 'notes.txt');
  writeFileSync(path, 'Noted.');
  await tab.driver.chooseFile(path);
  await tab.text.toContain('notes.txt');
  await tab.untilHeld('drafts', 'files', 1);
  await tab.text.not.toContain('refuses storage');

  await tab.driver.open(await tab.driver.run(() => `${location.href}&visit=6`));
  await tab.text.toContain('notes.txt');
  await site.start();
  await tab.button('Send');
  await expect.poll(() => relay.received, patiently).toHaveLength(1);
  const { text, attachments } = await PostalMime.parse(relay.received[0].text, { attachmentEncoding: 'utf8' });
  expect(text).toContain('See the file.');
  expect(attachments).toMatchObject([{ filename: 'notes.txt', content: expect.stringContaining('Noted.') }]);
});
