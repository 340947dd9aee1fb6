// Mailhouse in a page of the benchmark, by roles and text.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BrowserContext, Page } from '@playwright/test';
import { type BenchHome, OWNER } from './mail.ts';
import { timeToText, whenShown, withChromium } from './page.ts';
import type { Sample } from './samples.ts';
import { PASSWORD, Server } from './server.ts';

export const ROW = '[role=listbox] [role=option]';

/** Gives `work` a server with that mail, and a browser. What was read is unread again afterwards. */
export async function withApp(mail: BenchHome, work: (server: Server, context: BrowserContext) => Promise<void>) {
  const sequences = join(mail.inbox, '.mh_sequences');
  const before = readFileSync(sequences);
  try {
    await Server.with([[OWNER, mail.profile]], (server) => withChromium((context) => work(server, context)));
  } finally {
    writeFileSync(sequences, before);
  }
}

/** Until the page has stopped asking the server for things. */
export async function untilQuiet(page: Page): Promise<void> {
  while (await page.waitForRequest(/\/api\//, { timeout: 3000 }).catch(() => false));
}

/** Signs in, and waits until the index and the device's copy are complete. Gives the time to the row with `subject`. */
export async function signIn(page: Page, server: Server, subject: string): Promise<number> {
  await page.goto(server.origin);
  await page.getByLabel('Email').fill(OWNER);
  await page.getByLabel('Password').fill(PASSWORD);
  const button = page.getByRole('button', { name: 'Sign in', exact: true });
  const { at, since } = await whenShown(page, subject, () => button.click());
  await (await server.signIn(OWNER)).whileIndexing();
  await page.evaluate('navigator.serviceWorker.ready');
  await untilQuiet(page);
  return at - since;
}

/** Scrolls down from the top until the list draws the sample's row, and gives the time from a click on it to its text. */
export async function open(page: Page, sample: Sample): Promise<number> {
  await page.getByRole('listbox', { name: 'Messages' }).evaluate(async (list, subject) => {
    const isDrawn = () => [...list.querySelectorAll('[role=option]')].some((row) => row.textContent.includes(subject));
    for (let top = 0; top < Math.min(list.scrollHeight, 100 * list.clientHeight); top += list.clientHeight) {
      if (isDrawn()) return;
      list.scrollTop = top;
      await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
    }
  }, sample.subject);
  return timeToText(page, ROW, sample);
}
