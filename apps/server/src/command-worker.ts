// The thread that runs one account's command lines. Unlike the mailboxes' thread, it can be ended at a deadline.

import { parentPort, workerData } from 'node:worker_threads';
import { limits } from '@mailhouse/core/limits';
import type { Job } from './command-line/job.ts';
import { runLine } from './command-line/run-line.ts';

Object.assign(limits, workerData);

parentPort?.on('message', async (job: Job) => parentPort?.postMessage(await runLine(job)));
