import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { expectAccessible } from './accessibility.fixture.ts';
import { test } from './app.fixture.ts';
import { PICTURE, REPORT } from './mail.fixture.ts';

const html = (subject: string, body: string, fields = {}) =>
  letter(subject, { 'Content-Type': 'text/html', ...fields }, body);
const inbox = (messages: string[]) =>
  Object.fromEntries(messages.toReversed().map((text, at) => [`inbox/${at + 1}`, text]));
const SWITCH = 'Switch this message between light and dark';

const WROTE = 'On 3 Feb 2020, at 09:00, Kim wrote:';
const HEADER = '<b>From:</b> Kim<br><b>Sent:</b> Monday<br><b>To:</b> Ann<br>\n<b>Subject:</b> Lunch';
const HISTORIES = {
  'Outlook on the web': `<div id="appendonsend"></div><hr><div id="divRplyFwdMsg"><font color="#000000">${HEADER}</font></div><div>Earlier words</div>`,
  Outlook: `<div><div style="border:none;border-top:solid #E1E1E1 1.0pt"><p class="MsoNormal">${HEADER}<o:p></o:p></p></div></div><p>Earlier words</p>`,
  Gmail: `<div class="gmail_quote"><div class="gmail_attr">${WROTE}<br></div><blockquote class="gmail_quote">Earlier words</blockquote></div>`,
  'Apple Mail': `<div><br><blockquote type="cite"><div>${WROTE}</div><br><div>Earlier words</div></blockquote></div>`,
  Thunderbird: `<div class="moz-cite-prefix">${WROTE}<br></div><blockquote type="cite"><pre>Earlier words</pre></blockquote><pre class="moz-signature">-- \nAnn</pre>`,
};

test('one frame shows message after message, and nothing of one is left for the next', async ({ app, page }) => {
  const fetched = [];
  const sender = createServer(({ url }, response) => {
    fetched.push(url);
    response.setHeader('cache-control', 'no-store').end(PICTURE);
  });
  await once(sender.listen(0, '127.0.0.1'), 'listening');
  const long = (name: string) =>
    `<p>Text of ${name}</p><img src="http://127.0.0.1:${sender.address().port}/${name}"><div style="height: 3000px"></div>`;
  const tree = await app.open(
    inbox([
      html('Designed', `<style>p { font-size: 30px }</style><body bgcolor="#ffeecc">${long('designed')}`),
      html('Bare', long('bare')),
      html('Night', '<body style="background: #000; color: #fff"><p>Text of night</p>'),
      REPORT,
      ...Object.entries(HISTORIES).map(([name, history]) =>
        html(`Re: ${name}`, `<div><p>From ${name}</p>${history}</div>`),
      ),
      html('FW: Lunch', `<p>Have a look</p>${HISTORIES.Outlook}`),
      html('Re: Under', `<p>Hello</p>${HISTORIES.Gmail}<p>My answer</p>`),
      letter('Re: Plain', {}, `Yes.\n\n-----Original Message-----\nFrom: Kim\n\nEarlier words\n`),
    ]),
  );
  const frame = page.frameLocator('iframe:visible');
  const text = frame.locator('p').first();
  const next = () => page.keyboard.press('j');
  await page.emulateMedia({ colorScheme: 'dark' });
  await app.row('Designed').click();
  await expect(text).toHaveCSS('font-size', '30px');
  await expect(frame.locator('body')).toHaveCSS('background-color', 'rgb(255, 238, 204)');
  const firstFrame = await text.evaluateHandle(() => document);
  await app.button(SWITCH).click();
  await expect(frame.locator('body')).toHaveCSS('background-color', 'rgb(47, 30, 0)');
  await app.button('Show images').click();
  await expect.poll(() => fetched).toEqual(['/designed']);
  await app.message.evaluate((article) => article.scrollTo(0, 500));

  await next();
  await expect(text).toHaveText('Text of bare');
  await expect(text).toHaveCSS('font-size', '15px');
  await expect(app.message).toHaveJSProperty('scrollTop', 0);
  await expect(app.button('Show images')).toBeVisible();
  await expect(frame.locator('html')).toHaveCSS('background-color', 'rgb(22, 24, 29)');
  await app.button(SWITCH).click();
  await expect(frame.locator('html')).toHaveCSS('background-color', 'rgb(255, 255, 255)');
  await page.keyboard.press('k');
  await expect(text).toHaveText('Text of designed');
  await expect(app.button('Show images')).toBeVisible();
  await app.row('Night').click();
  await expect(text).toHaveText('Text of night');
  await app.button(SWITCH).click();
  await expect(frame.locator('body')).toHaveCSS('background-color', 'rgb(255, 255, 255)');

  await next();
  await expect(app.message.getByText('3 MIME parts')).toBeVisible();
  await app.useView('everyday');
  await expect(app.message.getByText('3 MIME parts')).toBeHidden();
  await expect(app.message.getByRole('link', { name: 'Zahlen' })).toBeVisible();
  await app.button('More').click();
  await expect(page.getByRole('menuitem', { name: 'Resend' })).toBeVisible();
  await page.getByRole('menuitem', { name: 'Show MIME parts' }).click();
  await expect(page.getByRole('table', { name: 'MIME parts' })).toContainText('kind="ledger"');
  await app.useView('MH');

  const earlier = frame.getByText('Earlier words');
  for (const name of Object.keys(HISTORIES)) {
    await next();
    await expect(frame.locator('body')).toHaveText(new RegExp(`^From ${name}\\s+Quoted text(\\s+--\\s+Ann)?\\s*$`), {
      useInnerText: true,
    });
  }
  await page.evaluate(() => dispatchEvent(new Event('beforeprint')));
  await expect(earlier).toBeInViewport();
  await expect(earlier).toHaveCSS('color', 'rgb(27, 31, 39)');
  expect((await page.locator('iframe:visible').boundingBox()).width, 'fitted to the paper').toBe(640);
  await page.evaluate(() => dispatchEvent(new Event('afterprint')));
  await expect(earlier).toBeHidden();
  await frame.getByText('Quoted text').click();
  await expect(earlier).toBeInViewport();
  for (const words of ['Have a look', 'Hello']) {
    await next();
    await expect(text).toHaveText(words);
    await expect(earlier).toBeVisible();
  }
  expect(await firstFrame.evaluate(({ body }) => body.textContent)).toContain('My answer');
  await next();
  await expect(app.message.getByText('4 quoted lines')).toBeVisible();
  await expect(app.message.getByText('Earlier words')).toBeHidden();
  await app.button('Archive').click();
  await expect.poll(() => tree.subjects('archive')).toEqual(['Re: Plain']);

  await page.goto(`${app.site.origin}/?search=earlier`);
  await app.row('Re: Gmail').click();
  await expect(frame.locator('mark')).toBeVisible();
  await app.row('Re: Plain').click();
  await expect(app.message.locator('mark')).toBeVisible();
  expect(fetched).toEqual(['/designed']);
  sender.close();
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true, serviceWorkers: 'block' });

  test('the text starts in the top third, whatever stands above it, and the rest is a tap away', async ({
    app,
    page,
  }) => {
    const subject = `Re: ${'A subject that goes on and on '.repeat(6)}`;
    const fields = {
      References: '<Start@example.net>',
      Cc: 'team@example.net',
      'List-Unsubscribe': '<mailto:off@example.net>',
    };
    const body =
      '<p>The text</p><a href="https://thief.example/">https://bank.example</a><img src="https://pictures.example/">';
    // The frame's first load fails, which must not last.
    await page.route('**/mail-frame', (route) => route.fulfill({ status: 502, body: 'Bad gateway' }), { times: 1 });
    const failed = page.waitForResponse('**/mail-frame');
    await app.open(
      inbox([
        html(subject, body, { ...fields, Date: 'Tue, 04 Feb 2020 04:05:06 +0000' }),
        ...['Third', 'Second'].map((name) => letter(name, fields)),
        letter('Start'),
      ]),
    );
    await failed;
    await app.rows.first().tap();
    const text = page.frameLocator('iframe').getByText('The text');
    await expect(app.button('3 earlier messages')).toBeVisible();
    await expect(app.message.getByText('A link reads')).toBeVisible();
    expect((await text.boundingBox()).y).toBeLessThan(844 / 3);
    await expectAccessible(page, 'crowded-message');

    await app.button('Show the notices in full').tap();
    await expect(app.button('Show images')).toBeVisible();
    await expect(app.button('Unsubscribe by mail')).toBeVisible();
    await app.message.getByRole('button', { name: /^Sender <sender@example.net>/ }).tap();
    await expect(app.message.getByText('team@example.net')).toBeVisible();

    await page.setViewportSize({ width: 320, height: 568 });
    for (const name of ['Reply', 'Reply all', 'Forward', 'Delete', 'More'])
      await expect(app.button(name)).toBeInViewport({ ratio: 1 });
    await expectAccessible(page, 'crowded-message-in-full');
  });
});
