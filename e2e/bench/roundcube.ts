// Mailhouse beside Roundcube over Dovecot: the same mail and the same Chromium, each warm, in turns.
import type { BrowserContext, Page } from '@playwright/test';
import { PASSWORD } from '../dovecot.fixture.ts';
import { open, signIn, untilQuiet, withApp } from './app.ts';
import { benchHome, OWNER } from './mail.ts';
import { duration, itemAt, median, report } from './measure.ts';
import { listTab, messagesUpTo, profiled, roundsUpTo, timeToText } from './page.ts';
import { withRoundcube } from './roundcube-server.ts';
import { type Sample, samplesOf, scattered } from './samples.ts';

const ROW = '#messagelist tr.message';

interface Turn {
  ours: number;
  theirs: number;
}

function compare(work: string, turns: readonly Turn[], limit: number): void {
  const ours = median(turns.map((turn) => turn.ours));
  const theirs = median(turns.map((turn) => turn.theirs));
  const beside = `${duration(ours)} to Roundcube's ${duration(theirs)}`;
  report(`${work}, median of ${turns.length}`, ours / theirs, (share) => share.toFixed(2), { limit, beside });
}

async function signInThere(page: Page, origin: string): Promise<void> {
  await page.goto(origin);
  await page.getByPlaceholder('Username').fill(OWNER);
  await page.getByPlaceholder('Password').fill(PASSWORD);
  await page.getByRole('button', { name: 'Login' }).click();
  // Dovecot builds its index now.
  await page
    .locator(ROW)
    .first()
    .waitFor({ timeout: 60_000 })
    .catch(async () => {
      throw new Error(`Roundcube shows no list, but: ${await page.locator('body').innerText()}`);
    });
}

/** Samples come page after page, so it only has to turn forward. */
async function openThere(page: Page, sample: Sample): Promise<number> {
  while ((await page.locator(ROW, { hasText: sample.subject }).count()) === 0) {
    const first = await page.locator(ROW).first().getAttribute('id');
    await page.locator('#layout-list a.nextpage').click();
    await page.locator(`${ROW}:first-child:not([id="${first}"])`).waitFor();
  }
  return timeToText(page, ROW, sample);
}

/** The first of each kind warms both up, and does not count. */
async function clicks(ours: Page, theirs: Page, samples: Sample[]): Promise<void> {
  const turns: (Turn & Sample)[] = [];
  await profiled(ours, 'beside-roundcube-click', async () => {
    for (const sample of scattered(samples, 1 + roundsUpTo(20))) {
      await ours.bringToFront();
      const time = await open(ours, sample);
      await theirs.bringToFront();
      turns.push({ ...sample, ours: time, theirs: await openThere(theirs, sample) });
    }
  });
  compare('Click to text, plain', turns.filter(({ isHtml }) => !isHtml).slice(1), 0.15);
  compare('Click to text, HTML', turns.filter(({ isHtml }) => isHtml).slice(1), 0.15);
}

/** The first two of each fill the browser's caches of files and of compiled code, and do not count. */
async function loads(context: BrowserContext, ours: string, theirs: string, subject: string): Promise<void> {
  const twice = async (url: string, name: string) => {
    const tab = await listTab(context, subject);
    const times = { first: await tab.load(url, `${name}-first`), again: await tab.load(url, name) };
    await tab.close();
    return times;
  };
  const [inNewTab, again]: [Turn[], Turn[]] = [[], []];
  for (let round = 1; round <= 2 + roundsUpTo(11); round++) {
    const here = await twice(ours, `beside-roundcube-load-${round}`);
    const there = await twice(theirs, `roundcube-load-${round}`);
    inNewTab.push({ ours: here.first, theirs: there.first });
    again.push({ ours: here.again, theirs: there.again });
  }
  compare('Load to list, in a tab that has shown the app', again.slice(2), 0.4);
  compare('Load to list, in a new tab', inNewTab.slice(2), 0.4);
}

export async function roundcube() {
  const mail = benchHome(messagesUpTo(20_000));
  const samples = samplesOf(mail);
  const { subject } = itemAt(samples, 0);
  await withRoundcube(mail, (origin) =>
    withApp(mail, async (server, context) => {
      const theirs = await context.newPage();
      await signInThere(theirs, origin);
      const ours = await context.newPage();
      await signIn(ours, server, subject);
      await clicks(ours, theirs, samples);
      await untilQuiet(ours);
      await Promise.all([ours.close(), theirs.close()]);
      await loads(context, server.origin, `${origin}/?_task=mail&_mbox=INBOX&_page=1`, subject);
    }),
  );
}
