import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect } from '@playwright/test';
import { test as base } from './app.fixture.ts';
import { base64, multipart, PICTURE } from './mail.fixture.ts';

/** The sender's server. It counts connections too, as a hint to connect early makes no request. */
const test = base.extend<{ remote: { url: string; requests: string[]; connections: number; referrers: string[] } }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  remote: async ({}, use) => {
    const remote = { url: '', requests: [], connections: 0, referrers: [] };
    const server = createServer(({ url, headers }, response) => {
      remote.requests.push(url);
      if (headers.referer) remote.referrers.push(headers.referer);
      response.end(PICTURE);
    }).on('connection', () => remote.connections++);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    remote.url = `http://127.0.0.1:${server.address().port}`;
    await use(remote);
    server.close().closeAllConnections();
  },
});

const ran = (at: string) => `top.document.title='ran';new Image().src='${at}/script'`;
const svg = (at: string) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script>${ran(at)}</script><image href="${at}/in-svg"/></svg>`;

/** What only loads a picture, by the path that it asks for. */
const pictures = (at: string) => `
  <img src="${at}/img"><img src=" ${at.replace('http:', '')}/no-scheme"><table background="${at}/table"><td>x</table>
  <p style="background: url(${at}/inline)">x</p><p style="background: \\75rl(${at}/escaped)">x</p>
  <p style="background: image-set('${at}/set' 1x)">x</p><ul style="list-style-image: url(${at}/bullet)"><li>x</ul>
  <style>h1::after { content: url(${at}/content) } :root { --a: url(${at}/variable) } h1 { background: var(--a) }</style>`;
const PICTURE_PATHS = '/bullet /content /escaped /img /inline /no-scheme /set /table /variable'.split(' ');

/** What may never load or run. */
const others = (at: string) => `
  <meta http-equiv="refresh" content="0;url=${at}/refresh"><base href="${at}/base/"><img src="relative">
  <meta http-equiv="Content-Security-Policy" content="default-src *"><meta name="referrer" content="unsafe-url">
  ${['stylesheet', 'preconnect', 'prefetch', 'preload', 'prerender', 'icon', 'manifest'].map((rel) => `<link rel="${rel}" as="image" href="${at}/${rel}">`).join('')}
  <style>@import "${at}/import"; @font-face { font-family: f; src: url(${at}/font) } h1 { font-family: f }</style>
  <picture><source srcset="${at}/source"><img srcset="${at}/srcset 1x"></picture><input type="image" src="${at}/input">
  <video autoplay src="${at}/video" poster="${at}/poster"><track default src="${at}/track"></video><audio autoplay src="${at}/audio"></audio>
  <object data="${at}/object"></object><embed src="${at}/embed"><iframe src="${at}/iframe"></iframe>
  <iframe srcdoc="<script>${ran(at)}</script>"></iframe><script src="${at}/external"></script><script>${ran(at)}</script>
  <script type="speculationrules">{"prefetch": [{"urls": ["${at}/rules"]}]}</script>
  ${svg(at)}<img src="data:image/svg+xml;base64,${Buffer.from(svg(at)).toString('base64')}"><img src="cid:drawing">
  <img src="data:image/png," onerror="${ran(at)}"><details open ontoggle="${ran(at)}">x</details>
  <noscript><p title="</noscript><img src=x onerror=${ran(at)}>"></noscript>
  <math><mtext><table><mglyph><style><img src=x onerror="${ran(at)}"></style></mglyph></table></mtext></math>
  <form action="${at}/form"><input autofocus onfocus="${ran(at)}"><button formaction="${at}/button">Press</button></form>
  <a href=" jav&#x09;ascript:${ran(at)}">Press</a><a href="data:text/html,<script>${ran(at)}</script>">Press</a>
  <a href="/api/trpc/session.current" target="_top" ping="${at}/ping">Press</a>`;

const mail = (subject: string, html: string, ...parts: string[]) =>
  multipart(subject, 'related', [`Content-Type: text/html\n\n${html}`, ...parts]);

test('HTML mail runs nothing and reaches no server, and with consent loads pictures alone', async ({
  app,
  page,
  remote,
}) => {
  const html = `<h1>Offer</h1>${pictures(remote.url)}${others(remote.url)}`;
  const drawing = `Content-Type: image/svg+xml\nContent-ID: <drawing>\nContent-Transfer-Encoding: base64\n\n${base64(svg(remote.url))}`;
  const offer = mail('Offer', html, drawing);
  await app.open({
    'inbox/1': multipart('Wrapped', 'mixed', [`Content-Type: message/rfc822\n\n${offer}`]),
    'inbox/2': offer,
  });
  const frame = page.frameLocator('iframe:visible');

  for (const subject of ['Wrapped', 'Offer']) {
    await app.row(subject).first().click();
    await expect(app.message.getByRole('heading').first()).toHaveText(subject);
    await expect(frame.getByRole('heading')).toHaveText('Offer');
    const address = page.url();
    for (const text of await frame.getByText('Press').all()) await text.click();
    expect(page.url()).toBe(address);
  }
  await expect(
    frame.locator('script, iframe, object, embed, form, button, link, base, svg, [href], [ping]'),
  ).toHaveCount(0);

  // The frame has to hold by itself, should anything ever get past the sanitiser.
  await page.locator('iframe:visible').evaluate(
    ({ contentDocument: inner }: HTMLIFrameElement, raw) => {
      inner.body.append(inner.createRange().createContextualFragment(raw));
    },
    html.replace(/<link rel="preconnect"[^>]*>|<iframe src=[^>]*>/g, ''),
  );
  await expect(frame.getByRole('heading')).toHaveCount(2);
  await frame.getByRole('button', { name: 'Press' }).click();

  for (const part of ['1', '2']) {
    const key = /[0-9a-f]{24}/.exec(page.url())?.[0];
    const tab = await page.context().newPage();
    const download = tab.waitForEvent('download');
    await tab.goto(`${app.site.origin}/api/messages/${key}/parts/${part}?folder=inbox`).catch(() => {});
    await download;
    await tab.close();
  }
  expect(remote).toMatchObject({ requests: [], connections: 0 });

  await app.button('Show images').click();
  await expect.poll(() => [...new Set(remote.requests)].sort()).toEqual(PICTURE_PATHS);
  // Chromium sends the origin for a picture in a style, whatever the policy says.
  expect(remote.referrers.filter((referrer) => referrer !== `${app.site.origin}/`)).toEqual([]);
  expect(await page.title()).not.toBe('ran');
});

test('HTML mail draws nothing outside its frame', async ({ app, page }) => {
  const cover = 'position: fixed; inset: -3000px; z-index: 2147483647; background: #f0f; box-shadow: 0 0 0 3000px #f0f';
  const html = `<style>html, body { margin: -500px !important; overflow: visible !important } nav, button { display: none }</style>
    <div style="${cover}">Cover</div><dialog open style="${cover}"></dialog><div popover style="${cover}"></div>
    <p style="position: absolute; transform: scale(5); width: 900px; height: 900px; background: #f0f"></p>`;
  await app.open({ 'inbox/1': mail('Takeover', html) });
  await app.row('Takeover').click();
  await expect(page.frameLocator('iframe:visible').getByText('Cover')).toBeVisible();

  await expect.poll(async () => (await page.locator('iframe:visible').boundingBox()).height).toBeGreaterThan(500);

  const magentaPixels = async (mask) => {
    const shot = await page.screenshot({ mask, maskColor: '#000' });
    return page.evaluate(async (text) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(text), (each) => each.charCodeAt(0))]));
      const canvas = new OffscreenCanvas(image.width, image.height).getContext('2d');
      canvas.drawImage(image, 0, 0);
      const pixels = new Uint32Array(canvas.getImageData(0, 0, image.width, image.height).data.buffer);
      return pixels.filter((pixel) => pixel === 0xffff00ff).length;
    }, shot.toString('base64'));
  };
  await expect.poll(() => magentaPixels([])).toBeGreaterThan(10_000);
  expect(await magentaPixels([page.locator('iframe:visible')])).toBe(0);
  // Playwright clicks only what nothing covers.
  for (const target of [app.row('Takeover'), app.folder('inbox'), app.button('Reply'), app.button('Compose')]) {
    await target.click({ trial: true });
  }
});
