// The thread that runs one account's command lines. Unlike the mailboxes' thread, it can be ended at a deadline.
import { parentPort } from 'node:worker_threads';
import type { Job } from './command-line/job.ts';
import { runLine } from './command-line/run-line.ts';

parentPort?.on('message', async (job: Job) => parentPort?.postMessage(await runLine(job)));
