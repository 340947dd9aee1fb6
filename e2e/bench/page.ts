// Timing in Chromium, the same for any mail program. A time ends after the frame that shows the result.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type BrowserContext, chromium, type Page } from '@playwright/test';
import { BENCH_DIRECTORY } from './mail.ts';
import { findProgram } from './measure.ts';

/** For trying a part out, BENCH_MESSAGES and BENCH_ROUNDS make it smaller. */
export const messagesUpTo = (most: number) => Math.min(most, Number(process.env.BENCH_MESSAGES) || most);
export const roundsUpTo = (most: number) => Math.min(most, Number(process.env.BENCH_ROUNDS) || most);

/** Longer than the 400 ms within which Roundcube takes a click for a quick one, and delays its preview. */
const PAUSE_MS = 500;

interface Shown {
  /** When the frame ended, and when the last key or mouse button before it went down, in milliseconds since 1970. */
  at: number;
  since: number;
}

/** The page's, with what `instruments` and the measurements keep in it. */
declare const window: Window & {
  shown(test: () => unknown): Promise<Shown>;
  /** Whether those words are drawn in the page, or in one of its frames. */
  shows(words: string): boolean;
  awaited: Promise<Shown>;
};

/** Runs in each page, before its own scripts. */
function instruments() {
  if (window !== top) return;
  let since = 0;
  for (const type of ['keydown', 'pointerdown']) {
    const note = ({ timeStamp }: Event) => {
      since = performance.timeOrigin + timeStamp;
    };
    addEventListener(type, note, true);
  }
  window.shown = (test) =>
    new Promise((resolve, reject) => {
      setTimeout(() => reject(new Error(`never shown: ${test}`)), 30_000);
      const look = () => {
        if (!test()) return requestAnimationFrame(look);
        // A message that is posted now arrives once this frame has been laid out and painted.
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => resolve({ at: performance.timeOrigin + performance.now(), since });
        port2.postMessage(0);
      };
      requestAnimationFrame(look);
    });

  const isDrawn = (element: Element | null) =>
    element?.checkVisibility({ visibilityProperty: true, opacityProperty: true }) &&
    element.getBoundingClientRect().height > 0;
  const isIn = (page: Document | null, words: RegExp): boolean => {
    if (!page?.body) return false;
    const texts = page.createTreeWalker(page.body, NodeFilter.SHOW_TEXT);
    for (let text = texts.nextNode(); text; text = texts.nextNode()) {
      if (words.test(text.nodeValue ?? '') && isDrawn(text.parentElement)) return true;
    }
    return [...page.querySelectorAll('iframe')].some((frame) => isIn(frame.contentDocument, words) && isDrawn(frame));
  };
  window.shows = (words) => isIn(document, new RegExp(words.replaceAll(' ', '\\s')));
}

/** Gives `work` a Chromium with a new profile. */
export async function withChromium(work: (context: BrowserContext) => Promise<void>): Promise<void> {
  const profile = mkdtempSync(join(BENCH_DIRECTORY, 'chromium-'));
  const options = { executablePath: findProgram('chromium', 'chromium'), viewport: { width: 1440, height: 900 } };
  const context = await chromium.launchPersistentContext(profile, options);
  try {
    await context.addInitScript(instruments);
    await work(context);
  } finally {
    await context.close();
    rmSync(profile, { recursive: true });
  }
}

/** With BENCH_TRACE=DIR, saves what the page's thread did during `work` as DIR/NAME.cpuprofile. */
export async function profiled<T>(page: Page, name: string, work: () => Promise<T>): Promise<T> {
  if (!process.env.BENCH_TRACE) return work();
  const directory = resolve(process.env.INIT_CWD ?? '', process.env.BENCH_TRACE);
  const session = await page.context().newCDPSession(page);
  await session.send('Profiler.enable');
  await session.send('Profiler.start');
  const result = await work();
  const { profile } = await session.send('Profiler.stop');
  await session.detach();
  mkdirSync(directory, { recursive: true });
  writeFileSync(join(directory, `${name}.cpuprofile`), JSON.stringify(profile));
  return result;
}

async function outcome(page: Page, act: () => unknown): Promise<Shown> {
  await act();
  const shown = await page.evaluate(() => window.awaited);
  await sleep(PAUSE_MS);
  return shown;
}

/** When `words`, which do not show yet, do so after `act`. */
export async function whenShown(page: Page, words: string, act: () => unknown): Promise<Shown> {
  await page.evaluate((words) => {
    if (window.shows(words)) throw new Error(`"${words}" shows already`);
    window.awaited = window.shown(() => window.shows(words));
  }, words);
  return outcome(page, act);
}

/** The time from the input that `act` makes to a change in what `selector` finds. */
export async function timeToChange(page: Page, selector: string, act: () => unknown): Promise<number> {
  await page.evaluate((selector) => {
    const look = () => [...document.querySelectorAll(selector)].map((element) => element.outerHTML).join('');
    const before = look();
    window.awaited = window.shown(() => ![before, ''].includes(look()));
  }, selector);
  const { at, since } = await outcome(page, act);
  return at - since;
}

/** The time from a click on the subject in the first row that has it to `words`. The row is in the page already. */
export async function timeToText(page: Page, row: string, { subject, words }: { subject: string; words: string }) {
  const target = page.locator(row).getByText(subject).first();
  await target.scrollIntoViewIfNeeded();
  await sleep(PAUSE_MS);
  const box = await target.boundingBox();
  if (!box) throw new Error(`the row "${subject}" is not in sight`);
  const { at, since } = await whenShown(page, words, () => page.mouse.click(box.x + 30, box.y + box.height / 2));
  return at - since;
}

/** A new tab, and what gives the time from the start of a navigation in it to the row with that subject. */
export async function listTab(context: BrowserContext, subject: string, slowing = 1) {
  const page = await context.newPage();
  await page.addInitScript((subject) => {
    if (window === top) window.awaited = window.shown(() => window.shows(subject));
  }, subject);
  await (await context.newCDPSession(page)).send('Emulation.setCPUThrottlingRate', { rate: slowing });
  async function load(url: string, name: string): Promise<number> {
    const time = await profiled(page, name, async () => {
      await page.goto(url, { waitUntil: 'commit' });
      return page.evaluate(async () => (await window.awaited).at - performance.timeOrigin);
    });
    // What the start has set going must not fall into the next measurement.
    await sleep(3 * PAUSE_MS);
    return time;
  }
  return { load, close: () => page.close() };
}
