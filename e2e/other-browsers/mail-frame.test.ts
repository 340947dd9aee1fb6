import { expect, onTestFinished } from 'vitest';
import { listen } from '../dovecot.fixture.ts';
import { letter } from '../server/site.fixture.ts';
import { inEachBrowser } from './tab.fixture.ts';

const RAN = "top.document.body.dataset.ran='yes'";
const SCRIPTS = `<script>${RAN}</script><img src="data:image/png," onerror="${RAN}"><svg onload="${RAN}"></svg>
  <details open ontoggle="${RAN}">x</details><iframe srcdoc="<script>${RAN}</script>"></iframe>
  <iframe src="javascript:${RAN}"></iframe><object data="javascript:${RAN}"></object>`;
const html = (subject: string, body: string) => letter(subject, { 'Content-Type': 'text/html' }, body);

const files = {
  'inbox/1': letter('Plain'),
  'inbox/2': html('Answer', '<p style="color: #000">Gladly.</p><blockquote type="cite">Noon?</blockquote>'),
  'inbox/3': html('Offer', `<p style="height: 300px">Buy now.</p>${SCRIPTS}`),
};

/** Runs in the page. Puts HTML into the frame as if the sanitiser had missed it, and waits until it has had its chance. */
async function slipIn(raw: string) {
  const page = document.querySelector('iframe:not([hidden])').contentDocument;
  page.body.append(page.createRange().createContextualFragment(raw));
  await new Promise((resolve) => setTimeout(resolve, 300));
}

inEachBrowser('the frame runs no script, passes keys on, and works offline', files, async ({ tab, site }) => {
  let connections = 0;
  const remote = await listen((socket) => {
    connections++;
    socket.destroy();
  });
  onTestFinished(remote.close);
  const at = `http://127.0.0.1:${remote.port}`;
  await tab.signIn();
  await tab.row('Offer');
  await tab.frameText.toContain('Buy now.');

  const loads = `<script src="${at}/a"></script><img src="${at}/b"><link rel="stylesheet" href="${at}/c">`;
  const hasRun = () => tab.driver.run(() => 'ran' in document.body.dataset);
  await tab.driver.run(slipIn, `<script>${RAN}</script>`);
  expect(await hasRun()).toBe(false);
  await tab.driver.run(slipIn, SCRIPTS + loads);
  for (const target of ['_self', '_top']) {
    const link = `<a href="javascript:void(${RAN})" target="${target}" onclick="${RAN}" style="position: fixed; inset: 0"></a>`;
    await tab.driver.run(slipIn, link);
    await tab.click('iframe');
  }
  await tab.poll(() => document.activeElement.localName).toBe('iframe');
  await tab.driver.type('j');
  await tab.frameText.toMatch(/^Gladly\.\s+Quoted text\s*$/);
  await tab.driver.type('j');
  await tab.text.toContain('To\nowner@example.org');
  await tab.frameText.toBe('');
  await tab.driver.type('k');
  await tab.frameText.toContain('Gladly.');
  await tab.driver.run(slipIn, `<meta http-equiv="refresh" content="0;url=${at}/d">`);
  expect(await hasRun()).toBe(false);
  expect(connections).toBe(0);

  await tab.untilStored(3);
  await site.stop();
  await tab.driver.reload();
  await tab.text.toContain('Offline');
  await tab.frameText.toContain('Gladly.');
  await tab.button('Switch this message between light and dark');
  const colour = () => getComputedStyle(document.querySelector('iframe').contentDocument.querySelector('p')).color;
  await tab.poll(colour).toBe('rgb(230, 230, 230)');
});
