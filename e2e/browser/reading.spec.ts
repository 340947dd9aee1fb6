import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect } from '@playwright/test';
import { letter } from '../server/site.fixture.ts';
import { test } from './app.fixture.ts';
import { base64, multipart, PICTURE, REPORT } from './mail.fixture.ts';

test('the list shows each message with its marks, and the reader its text, headers and source', async ({
  app,
  page,
}) => {
  const quote = Array.from({ length: 8 }, (_, at) => `> old line ${at}\n`).join('');
  const flowed = `One long \nparagraph. See https://example.net/a?b=1.\n\n${quote}`;
  const tree = await app.open({
    'inbox/1': letter('Mine', { From: 'owner@example.org', To: 'Kim <kim@example.net>' }),
    'inbox/2': `Replied: today\n${REPORT}`,
    'inbox/3': '',
    'inbox/9': letter('<b>Flowed</b>', { 'Content-Type': 'text/plain; format=flowed', 'X-Extra': 'hidden' }, flowed),
    'inbox/.mh_sequences': 'cur: 1\nunseen: 2 9\nflagged: 2\n',
  });
  await expect(app.rows).toHaveText([
    /^9Sender3 Feb 2020<b>Flowed<\/b>One long paragraph/,
    /^3.*The file is empty/,
    /^2Jürgen.*Quarterly reportGrüße aus Köln/,
    /^1To: Kim/,
  ]);
  await expect(app.row('Quarterly')).toHaveAccessibleDescription('unseen, flagged, replied, attachment');

  await app.row('Flowed').click();
  await expect(app.message).toContainText('One long paragraph.');
  await expect(app.message.getByRole('link', { name: 'example.net' })).toHaveAttribute(
    'href',
    'https://example.net/a?b=1',
  );
  await expect(app.message.getByText('old line 7')).toBeHidden();
  await app.message.getByText('8 quoted lines').click();
  await expect(app.message.getByText('old line 7')).toBeVisible();
  await expect.poll(() => tree.read('inbox/.mh_sequences')).toBe('cur: 1\nunseen: 2\nflagged: 2\n');

  await app.button('More').click();
  await page.getByRole('menuitem', { name: 'Show all headers' }).click();
  await expect(page.getByRole('region', { name: 'All headers' })).toContainText('X-Extra: hidden');
  await app.button('More').click();
  await page.getByRole('menuitem', { name: 'Show raw source' }).click();
  await page.reload();
  expect(await page.getByRole('region', { name: 'Raw source' }).textContent()).toBe(tree.read('inbox/9'));

  await page.keyboard.press('j');
  await expect(app.message).toContainText('This message has no text.');
});

test('an attached message shows with its own header and parts', async ({ app, page }) => {
  const inner = REPORT.replaceAll('--==', '--in').replace('"=="', '"in"');
  await app.open({
    'inbox/1': multipart('Outer', 'mixed', ['\nSee below.', `Content-Type: message/rfc822\n\n${inner}`]),
  });
  await app.row('Outer').click();
  const attached = page.getByRole('region', { name: 'Attached message' });
  await expect(attached).toContainText(/Quarterly report.*Jürgen.*Grüße aus Köln/s);
  expect((await app.download(attached.getByRole('link', { name: 'Zahlen' }))).bytes).toHaveLength(200_000);
});

test('HTML shows its own pictures, runs no script, and loads nothing remote until asked', async ({ app, page }) => {
  const requests: string[] = [];
  const sender = createServer((request, response) => {
    requests.push(request.url);
    response.end(PICTURE);
  });
  await once(sender.listen(0, '127.0.0.1'), 'listening');
  const remote = `http://127.0.0.1:${sender.address().port}`;
  const html = `<html><head><meta http-equiv="refresh" content="0;url=${remote}/refresh"><base href="${remote}/">
    <link rel="stylesheet" href="${remote}/sheet"><style>@import "${remote}/import"; h1 { color: rgb(1, 2, 3) }
    @font-face { font-family: f; src: url(${remote}/font) } p { font-family: f }</style></head>
    <body onload="parent.document.title = 'ran'"><h1>Offer</h1><script>parent.document.title = 'ran'</script>
    <img alt="own" src="cid:own%40example.net"><img alt="remote" src="${remote}/image" onerror="parent.document.title = 'ran'">
    <p style="background: url(${remote}/background); position: fixed; inset: 0 auto auto 0">text</p>
    <iframe src="${remote}/frame"></iframe><video src="${remote}/video"></video><svg><image href="${remote}/svg"/></svg>
    <form action="${remote}/form"><input name="password"></form>
    <a href="javascript:alert(1)">bad link</a> <a href="https://example.net/">good link</a><div style="height: 1500px"></div></body></html>`;
  const picture = `Content-Type: image/gif\nContent-ID: <own@example.net>\nContent-Transfer-Encoding: base64\n\n${base64(PICTURE)}`;
  await app.open({ 'inbox/1': multipart('Offer', 'related', [`Content-Type: text/html\n\n${html}`, picture]) });

  await app.row('Offer').click();
  const frame = page.frameLocator('iframe:visible');
  await expect(frame.getByRole('heading')).toHaveCSS('color', 'rgb(1, 2, 3)');
  await expect(frame.getByAltText('own')).toHaveJSProperty('naturalHeight', 3);
  await expect(frame.locator('script, iframe, form, input, video, svg, base, link, [onerror], [onload]')).toHaveCount(
    0,
  );
  await expect(frame.getByRole('link')).toHaveText(['good link']);
  await expect(frame.getByRole('link')).toHaveAttribute('target', '_blank');
  expect((await page.locator('iframe:visible').boundingBox())?.height).toBeGreaterThan(1500);
  expect(requests).toEqual([]);

  await app.button('Show images').click();
  await expect(frame.getByAltText('remote')).toHaveJSProperty('naturalHeight', 3);
  await expect.poll(() => requests.sort()).toEqual(['/background', '/image']);
  await expect(page).toHaveTitle('inbox – Mailhouse');
  sender.close();
});

test('a long folder draws only the rows in view, and an address finds its message deep in it', async ({
  app,
  page,
}) => {
  await app.open(
    Object.fromEntries(Array.from({ length: 3000 }, (_, at) => [`inbox/${at + 1}`, letter(`Note ${at + 1}.`)])),
  );
  await expect(app.rows.first()).toContainText('Note 3000.');
  await page.getByRole('listbox').press('End');
  await expect(app.message.getByRole('heading')).toHaveText('Note 1.');
  expect(await app.rows.count()).toBeLessThan(40);

  await page.reload();
  await expect(page.getByRole('option', { selected: true })).toContainText('Note 1.');
  await expect(app.row('Note 1.')).toBeInViewport();
});

test('the reader says how many recipients it does not show, and Reply all leaves none out unsaid', async ({
  app,
  page,
}) => {
  const To = Array.from({ length: 60_000 }, (_, at) => `u${at}@example.net`).join(',\n ');
  await app.open({ 'inbox/1': letter('Crowded', { To }) });
  await app.row('Crowded').click();
  await app.button('and 59,994 more').click();
  await expect(app.message).toContainText('u999@example.net and 59,000 more, not shown here.');
  await app.button('Reply all').click();
  await expect(page.getByText('The To field of this message has 60000 addresses')).toBeVisible();
});
