// The command works through its batches from the first. Threads work through each window of batches from its last,
// so the two meet once in a window, and the command never waits for a thread.
import { availableParallelism } from 'node:os';
import type { MessagePort, Worker } from 'node:worker_threads';
import type { BatchJob, BatchThreads } from '@mailhouse/commands/framework/batches';

export const WINDOW = 64;
const MOST_THREADS = 5;

export interface ThreadData {
  job: BatchJob;
  port: MessagePort;
  /** 1 for each batch that someone has begun. */
  claims: Int32Array;
  /** The window that the command is in. */
  position: Int32Array;
}

const sharedNumbers = (count: number) => new Int32Array(new SharedArrayBuffer(4 * count));

export function startThreads(job: BatchJob): BatchThreads {
  // Loaded only here: a small command has no use for it.
  const { MessageChannel, receiveMessageOnPort, Worker } = process.getBuiltinModule('node:worker_threads');
  const claims = sharedNumbers(job.batches.length);
  const position = sharedNumbers(1);
  const threads: { worker: Worker; port: MessagePort }[] = [];
  try {
    while (threads.length < Math.min(availableParallelism() - 1, MOST_THREADS)) {
      const { port1, port2 } = new MessageChannel();
      const workerData: ThreadData = { job, port: port2, claims, position };
      const worker = new Worker(`${__dirname}/batch-thread.cjs`, { workerData, transferList: [port2] });
      worker.on('error', () => {}).unref();
      threads.push({ worker, port: port1 });
    }
  } catch {
    // Under a limit on processes or descriptors, the command does the work alone.
  }
  const done = new Map<number, string>();
  return {
    take(index) {
      if (index % WINDOW === 0) {
        Atomics.store(position, 0, index / WINDOW);
        Atomics.notify(position, 0);
      }
      if (Atomics.exchange(claims, index, 1) === 0) return undefined;
      for (const { port } of threads) {
        for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
          done.set(next.message.index, next.message.output);
        }
      }
      const output = done.get(index);
      done.delete(index);
      return output;
    },
    stop() {
      for (const { worker } of threads) void worker.terminate();
    },
  };
}
