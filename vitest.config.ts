import { availableParallelism } from 'node:os';
import { env } from 'node:process';
import { defineConfig } from 'vitest/config';
import { requireProgram } from './e2e/programs.ts';

// Tests run real programs and servers; the limit only has to catch a hang.
const limits = { testTimeout: 120_000, hookTimeout: 120_000 };

/** Left to `npm run test:peers`, so that `npm test` stays quick. */
const SLOW = [
  // Beside other programs
  'e2e/server/{api-example,fetching,local-spool,proxy}.test.ts',
  'e2e/nmh/{pop,sendfiles}.test.ts',
  // Installing, upgrading and running a site
  'e2e/{package,released}/**/*.test.ts',
  'e2e/server/{admin,agent,backup,doctor,lifecycle,membership,monitoring}.test.ts',
  // Long or heavy runs
  'e2e/server/{backup-while-busy,dying-workers}.test.ts',
  'e2e/nmh/long-folders.test.ts',
  'e2e/simulation/sync.test.ts',
  'e2e/soundness/limits.test.ts',
];

const everyday = {
  ...limits,
  name: 'sqlite',
  include: ['{packages,apps}/*/src/**/*.test.ts', 'e2e/**/*.test.ts'],
  exclude: ['e2e/{cluster,other-browsers}/**', '**/node_modules/**', ...SLOW],
};

const slow = { ...limits, name: 'slow', include: SLOW };

/** They ask little of the database that other files don't, and their second pass would cost minutes. */
const ABOUT_OTHER_THINGS =
  'e2e/server/{api-example,backup-while-busy,command-line,doctor,dying-workers,local-spool,monitoring,posting,proxy,quota,rules-and-transfer,search,user-files}.test.ts';

const serverOnPostgres = {
  ...limits,
  name: 'postgresql',
  include: ['apps/server/src/**/*.test.ts', 'e2e/{server,cluster,released/server}/*.test.ts'],
  exclude: env.MAILHOUSE_TEST_WHOLE ? [] : [ABOUT_OTHER_THINGS],
  globalSetup: 'e2e/postgres.fixture.ts',
  env: { MAILHOUSE_TEST_DIALECT: 'postgresql' },
};

const otherBrowsers = { ...limits, name: 'browsers', include: ['e2e/other-browsers/*.test.ts'] };

export default defineConfig({
  test: {
    // The server's tests spend much of their time waiting.
    maxWorkers: availableParallelism() + 1,
    projects: [
      { test: everyday },
      { test: slow },
      { test: otherBrowsers },
      ...(requireProgram('postgres') ? [{ test: serverOnPostgres }] : []),
    ],
  },
});
