import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{packages,apps}/*/src/**/*.test.ts', 'e2e/**/*.test.ts'],
    // The default leaves one core idle, which on two cores runs the files one by one.
    maxWorkers: '100%',
    // Tests run real programs and servers; the limit only has to catch a hang.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
