import { useState } from 'react';
import { sentenceOf } from '../platform/api/api.ts';

/** The state of the requests that a form or a group of buttons makes. */
export function useWork() {
  const [problem, setProblem] = useState<string>();
  const [isBusy, setBusy] = useState(false);
  const run = async (work: () => Promise<unknown>) => {
    setBusy(true);
    setProblem(undefined);
    await work().catch((error) => setProblem(sentenceOf(error)));
    setBusy(false);
  };
  return { run, problem, isBusy };
}
