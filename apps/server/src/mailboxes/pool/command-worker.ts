// The thread that runs one account's command lines. Unlike the mailboxes' thread, it can be ended at a deadline.

import { parentPort, workerData } from 'node:worker_threads';
import { limits } from '@mailhouse/core/limits';
import type { Job } from '@mailhouse/mailbox/command-bar/job';
import { runLine } from '@mailhouse/mailbox/command-bar/run-line';

Object.assign(limits, workerData);

parentPort?.on('message', async (job: Job) => parentPort?.postMessage(await runLine(job)));
