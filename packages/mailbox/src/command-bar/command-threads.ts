import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { MailhouseError } from '@mailhouse/core/errors';
import { limits } from '@mailhouse/core/limits';
import type { Job, JobResult } from './job.ts';

const IDLE_MS = 2 * 60_000;
const HEAP_MIB = 512;

/** Runs command lines, each account's in a thread of its own, so that a slow one holds up nothing else. */
export class CommandThreads {
  readonly #idle = new Map<string, { worker: Worker; timer: NodeJS.Timeout }>();
  readonly #busy = new Set<string>();

  constructor(
    private readonly script: URL,
    private readonly seconds: number,
  ) {}

  async run(job: Job): Promise<JobResult> {
    const { accountId } = job.mount;
    if (this.#busy.has(accountId)) throw new MailhouseError('system', 'Another command of yours is still running.');
    const worker = this.#take(accountId);
    this.#busy.add(accountId);
    try {
      worker.postMessage(job);
      const [result] = await once(worker, 'message', { signal: AbortSignal.timeout(this.seconds * 1000) });
      const timer = setTimeout(() => void this.#take(accountId).terminate(), IDLE_MS).unref();
      this.#idle.set(accountId, { worker, timer });
      return result;
    } catch (error) {
      // Every change to mail survives being cut short, and the thread's locks go with its files.
      void worker.terminate();
      throw this.#explained(error);
    } finally {
      this.#busy.delete(accountId);
    }
  }

  #take(accountId: string): Worker {
    const idle = this.#idle.get(accountId);
    this.#idle.delete(accountId);
    clearTimeout(idle?.timer);
    if (idle && idle.worker.threadId >= 0) return idle.worker;
    const options = { env: {}, workerData: limits, resourceLimits: { maxOldGenerationSizeMb: HEAP_MIB } };
    // A fault is reported by the run that it ends.
    return new Worker(this.script, options).on('error', () => {});
  }

  #explained(error: unknown): unknown {
    const limit = {
      ABORT_ERR: `${this.seconds} s (MAILHOUSE_COMMAND_SECONDS)`,
      ERR_WORKER_OUT_OF_MEMORY: `${HEAP_MIB} MiB of memory`,
    }[error instanceof Error && 'code' in error ? String(error.code) : ''];
    if (!limit) return error;
    return new MailhouseError('limit', `The command was stopped at the limit of ${limit}. A part of it may be done.`);
  }
}
