const { MAILHOUSE_TEST_SEED = '1972', MAILHOUSE_TEST_RUNS = '400' } = process.env;

/** For fast-check. Costly properties take a `share` of the runs. */
export const trials = (share = 1) => ({
  seed: Number(MAILHOUSE_TEST_SEED),
  numRuns: Math.ceil(Number(MAILHOUSE_TEST_RUNS) * share),
});
