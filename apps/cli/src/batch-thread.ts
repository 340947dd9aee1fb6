// What a thread of batch-threads.ts runs.
import { workerData } from 'node:worker_threads';
import { batchPrinter } from '@mailhouse/commands/scanning/batch-printer';
import { setLimits } from '@mailhouse/core/limits';
import { type ThreadData, WINDOW } from './batch-threads.ts';
import { terminalHost } from './terminal-host.ts';

async function workAhead({ job, port, claims, position }: ThreadData): Promise<void> {
  const print = await batchPrinter(terminalHost, job);
  for (let window = 0; window * WINDOW < claims.length; window++) {
    // Behind a pager the command stands still, and the rest of the listing must not pile up in memory.
    for (let at = Atomics.load(position, 0); at < window - 1; at = Atomics.load(position, 0)) {
      Atomics.wait(position, 0, at);
    }
    for (let index = Math.min((window + 1) * WINDOW, claims.length) - 1; index >= window * WINDOW; index--) {
      if (Atomics.exchange(claims, index, 1) === 0)
        port.postMessage({ index, output: print(job.batches[index] ?? []) });
    }
  }
}

setLimits(process.env);
void workAhead(workerData);
