// The app in Chromium on a mailbox of 100,000 messages.
import { rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { BrowserContext, Page } from '@playwright/test';
import { open, ROW, signIn, untilQuiet, withApp } from './app.ts';
import { type BenchHome, benchHome, OWNER } from './mail.ts';
import { amount, duration, itemAt, median, p95, report } from './measure.ts';
import { listTab, messagesUpTo, profiled, roundsUpTo, timeToChange, whenShown } from './page.ts';
import { filesOf, type Sample, samplesOf, scattered } from './samples.ts';
import type { Server } from './server.ts';

/** A device stores the text of this many of the inbox's newest messages. */
const STORED = 200;
const SMALL_BUDGET = 5e6;

const reportP95 = (work: string, times: number[], limit?: number) =>
  report(`${work}, p95 of ${times.length}`, p95(times), duration, {
    limit,
    beside: `median ${duration(median(times))}`,
  });

async function deliveries(page: Page, mail: BenchHome) {
  const last = Number(basename(itemAt(filesOf(mail), -1)));
  const paths = Array.from({ length: roundsUpTo(40) }, (_, at) => join(mail.inbox, String(last + 1 + at)));
  const times: number[] = [];
  try {
    await profiled(page, 'delivery', async () => {
      for (const [at, path] of paths.entries()) {
        const subject = `Delivery ${at} is here`;
        let start = 0;
        const shown = await whenShown(page, subject, () => {
          start = Date.now();
          writeFileSync(
            path,
            `From: kim@example.org\nDate: ${new Date().toUTCString()}\nSubject: ${subject}\n\nHello\n`,
          );
        });
        times.push(shown.at - start);
      }
    });
  } finally {
    for (const path of paths) rmSync(path, { force: true });
  }
  reportP95('A delivery shows in the open app', times, 150);
  await page.locator(ROW, { hasText: 'Delivery' }).first().waitFor({ state: 'detached' });
  await untilQuiet(page);
}

function clicks(page: Page, name: string, samples: Sample[]) {
  return profiled(page, name, async () => {
    const times: number[] = [];
    for (const sample of samples) times.push(await open(page, sample));
    return times;
  });
}

async function openings(page: Page, samples: Sample[]) {
  const stored = samples.filter(({ place }) => place < STORED);
  reportP95('Click to text', await clicks(page, 'click', scattered(stored, roundsUpTo(20))), 50);
  const older = scattered(samples.slice(stored.length), roundsUpTo(10));
  if (older.length > 0) reportP95('The same further down the list', await clicks(page, 'click-further', older));
}

/** Flags, steps, archives and deletes, near the top of the list. */
async function keys(page: Page, name: string): Promise<number[]> {
  await page.getByRole('listbox', { name: 'Messages' }).evaluate((list) => list.scrollTo(0, 0));
  await page.locator(ROW).nth(3).click();
  await page.getByRole('article').first().waitFor();
  await untilQuiet(page);
  const times: number[] = [];
  await profiled(page, name, async () => {
    for (let round = 0; round < roundsUpTo(10); round++) {
      // Undo puts the mail back.
      for (const key of ['s', 's', 'j', 'k', 'e', 'z', 'd', 'z']) {
        const time = await timeToChange(page, ROW, () => page.keyboard.press(key));
        if (key !== 'z') times.push(time);
      }
    }
  });
  await untilQuiet(page);
  return times;
}

async function starts(context: BrowserContext, origin: string, subject: string) {
  const times = [];
  for (let round = 1; round <= roundsUpTo(7); round++) {
    const tab = await listTab(context, subject, 4);
    times.push(await tab.load(origin, `slowed-start-${round}`));
    await tab.close();
  }
  report('Start of the installed app to a painted list, CPU slowed 4 times', median(times), duration, { limit: 1000 });
}

/** Has the device hold every row of the inbox, with room for few bodies. */
async function keepWhole(page: Page, server: Server, count: number) {
  const { account } = await (await server.signIn(OWNER)).call('session.current', undefined);
  const settings = JSON.stringify({ version: 1, budgetBytes: SMALL_BUDGET, wholeFolders: ['inbox'] });
  await page.goto(`${server.origin}/?view=settings&section=offline`);
  await page.evaluate(({ name, settings }) => localStorage.setItem(name, settings), {
    name: `mailhouse.offline.${account?.id}`,
    settings,
  });
  await page.reload();
  await page.getByText(`This device has ${amount(count)} `).waitFor({ timeout: 30 * 60_000 });
  await page.goto(server.origin);
}

export async function browser() {
  const mail = benchHome(messagesUpTo(100_000));
  const samples = samplesOf(mail);
  const { subject } = itemAt(samples, 0);
  await withApp(mail, async (server, context) => {
    let page = await context.newPage();
    const first = await signIn(page, server, subject);
    report('From "Sign in" to the first rows of a folder never seen', first, duration, { limit: 1000 });
    await deliveries(page, mail);
    await openings(page, samples);
    await untilQuiet(page);
    await page.close();
    await starts(context, server.origin, subject);

    page = await context.newPage();
    await page.goto(server.origin);
    reportP95('A triage key, to the end of its frame', await keys(page, 'keys'), 50);
    await keepWhole(page, server, filesOf(mail).length);
    reportP95(`The same with the ${amount(mail.count)} kept whole`, await keys(page, 'keys-kept-whole'), 50);
  });
}
