// The app in Chromium on a mailbox of 100,000 messages. Times end at the frame that shows the result.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type BrowserContext, chromium, type Page } from '@playwright/test';
import { BENCH_DIRECTORY, type BenchHome, benchHome, OWNER } from './mail.ts';
import { duration, findProgram, median, p95, report } from './measure.ts';
import { PASSWORD, Server } from './server.ts';

const ROW = '[role=listbox] [role=option]';

interface Shown {
  /** When the frame ended, and when the last key or click before it came, in milliseconds since 1970. */
  at: number;
  since: number;
  /** Counted from that key or click. */
  frames: number;
}

/** The page's, with what `instruments` and the measurements keep in it. */
declare const window: Window & {
  shown(test: () => unknown): Promise<Shown>;
  lastInput: number;
  listShown: Promise<Shown>;
  changed: Promise<Shown>;
};

/** Runs in the page, before the app. `shown(test)` gives the time after the first frame in which `test` holds. */
function instruments(row: string) {
  const now = () => performance.timeOrigin + performance.now();
  let frames = 0;
  window.shown = (test) =>
    new Promise((resolve, reject) => {
      setTimeout(() => reject(new Error(`never shown: ${test}`)), 30_000);
      const look = () => {
        frames++;
        if (!test()) return requestAnimationFrame(look);
        const count = frames;
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => resolve({ at: now(), frames: count, since: window.lastInput });
        port2.postMessage(0);
      };
      requestAnimationFrame(look);
    });
  for (const type of ['keydown', 'click']) {
    const note = ({ timeStamp }: Event) => {
      window.lastInput = performance.timeOrigin + timeStamp;
      frames = 0;
    };
    addEventListener(type, note, true);
  }
  window.listShown = window.shown(() => /\p{L}{4}/u.test(document.querySelector(row)?.textContent ?? ''));
}

/** The time and the frames from the input that `act` makes to a change in what `selector` finds. */
async function timeChange(page: Page, selector: string, act: () => Promise<void>) {
  await page.evaluate((selector) => {
    const look = () => [...document.querySelectorAll(selector)].map((element) => element.outerHTML).join('');
    const before = look();
    window.changed = window.shown(() => look() !== before && look() !== '');
  }, selector);
  await act();
  const { at, since, frames } = await page.evaluate(() => window.changed);
  await sleep(300);
  return { milliseconds: at - since, frames };
}

async function firstRows(page: Page, origin: string) {
  await page.goto(origin);
  await page.getByLabel('Email').fill(OWNER);
  await page.getByLabel('Password').fill(PASSWORD);
  await page.getByRole('button', { name: 'Sign in', exact: true }).click();
  const { at, since } = await page.evaluate(() => window.listShown);
  report('From "Sign in" to the first rows of a folder never seen', at - since, duration, { limit: 1000 });
}

async function deliveries(page: Page, { inbox, count }: BenchHome) {
  const times = [];
  const paths = Array.from({ length: 40 }, (_, at) => join(inbox, String(count + 1 + at)));
  try {
    for (const [at, path] of paths.entries()) {
      const subject = `Delivery ${at}.`;
      await page.evaluate(
        ({ row, subject }) => {
          window.changed = window.shown(() => document.querySelector(row)?.textContent.includes(subject));
        },
        { row: ROW, subject },
      );
      const start = Date.now();
      writeFileSync(path, `From: kim@example.org\nDate: ${new Date().toUTCString()}\nSubject: ${subject}\n\nHello\n`);
      times.push((await page.evaluate(() => window.changed)).at - start);
      await sleep(300);
    }
  } finally {
    for (const path of paths) rmSync(path, { force: true });
  }
  report('A delivery shows in the open app, p95', p95(times), duration, { limit: 300 });
  await page.waitForFunction((row) => !/Delivery/.test(document.querySelector(row)?.textContent ?? 'Delivery'), ROW);
}

/** The app reads the next message ahead, so one further off is timed apart. None is opened twice. */
async function openings(page: Page) {
  const measure = async (work: string, act: () => Promise<void>) => {
    const times = [];
    for (let round = 0; round < 40; round++) times.push((await timeChange(page, 'article > dl', act)).milliseconds);
    report(`${work}, p95`, p95(times), duration, { limit: 50, beside: `median ${duration(median(times))}` });
  };
  await page.locator(ROW).first().click();
  await page.getByRole('article').first().waitFor();
  await measure('Opening the next stored message', () => page.keyboard.press('j'));
  await measure('Opening one further off', () => page.locator(`${ROW}[aria-selected=true] + * + *`).click());
}

async function keys(page: Page) {
  const presses = [];
  for (let round = 0; round < 10; round++) {
    // Undo puts the mail back as it was.
    for (const key of ['s', 's', 'j', 'k', 'e', 'z', 'd', 'z']) {
      const result = await timeChange(page, ROW, () => page.keyboard.press(key));
      if (key !== 'z') presses.push(result);
    }
  }
  const beside = `${duration(p95(presses.map((each) => each.milliseconds)))} to its end`;
  report('Frames until a triage key shows, p95', p95(presses.map((each) => each.frames)), String, { limit: 1, beside });
}

/** Until the queue of changes has gone to the server. */
async function untilQuiet(page: Page) {
  while (await page.waitForRequest(/sync\.(push|pull)/, { timeout: 3000 }).catch(() => false));
}

async function starts(context: BrowserContext, origin: string) {
  const times = [];
  for (let round = 0; round < 7; round++) {
    const page = await context.newPage();
    await (await context.newCDPSession(page)).send('Emulation.setCPUThrottlingRate', { rate: 4 });
    await page.goto(origin, { waitUntil: 'commit' });
    times.push(await page.evaluate(async () => (await window.listShown).at - performance.timeOrigin));
    await page.close();
  }
  report('Start of the installed app to a painted list, CPU slowed 4 times', median(times), duration, { limit: 1000 });
}

export async function browser() {
  const mail = benchHome(100_000);
  const sequences = join(mail.inbox, '.mh_sequences');
  const sequencesBefore = readFileSync(sequences);
  const profile = mkdtempSync(join(BENCH_DIRECTORY, 'chromium-'));
  const options = { executablePath: findProgram('chromium', 'chromium'), viewport: { width: 1440, height: 900 } };
  const context = await chromium.launchPersistentContext(profile, options);
  try {
    await context.addInitScript(instruments, ROW);
    await Server.with([[OWNER, mail.profile]], async (server) => {
      const page = await context.newPage();
      await firstRows(page, server.origin);
      await (await server.signIn(OWNER)).whileIndexing();
      await page.evaluate('navigator.serviceWorker.ready');
      await deliveries(page, mail);
      await openings(page);
      await keys(page);
      await untilQuiet(page);
      await page.close();
      await starts(context, server.origin);
    });
  } finally {
    await context.close();
    writeFileSync(sequences, sequencesBefore);
    rmSync(profile, { recursive: true });
  }
}
