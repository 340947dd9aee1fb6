import { defineConfig } from '@playwright/test';
import { chromiumShell, requireProgram } from './programs.ts';

const chromium = requireProgram('chromium');

/** Left to `npm run test:peers`, so that `npm test` stays quick. */
const SLOW = '{cluster,every-screen,private-home,released}.spec.ts';

export default defineConfig({
  testDir: 'browser',
  outputDir: '../test-results',
  // The limits only have to catch a hang.
  timeout: 120_000,
  expect: { timeout: 20_000, toPass: { timeout: 20_000 } },
  workers: 2,
  forbidOnly: true,
  reporter: 'list',
  projects: [
    { name: 'everyday', testIgnore: SLOW },
    { name: 'slow', testMatch: SLOW },
  ],
  use: {
    launchOptions: { executablePath: chromium && (chromiumShell ?? chromium) },
    viewport: { width: 1440, height: 900 },
    locale: 'en-GB',
    timezoneId: 'UTC',
    actionTimeout: 20_000,
  },
});
