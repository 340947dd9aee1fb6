import type { Component } from '@mailhouse/core/profile/components';
import type { LineSetup } from '../scanning/lines.ts';
import type { PickSetup } from '../scanning/picked-messages.ts';
import type { Session } from './session.ts';

/** Reading that other threads can do in a command's place. It changes nothing, so it may be done twice. */
type Reading = { kind: 'scan'; setup: LineSetup } | { kind: 'pick'; setup: PickSetup };

export type BatchJob = Reading & { now: number; context: readonly Component[]; batches: number[][] };

/** Threads that work ahead of a command. */
export interface BatchThreads {
  /** What a thread printed for that batch. Undefined if none has finished it: the command must not wait. */
  take(index: number): string | undefined;
  stop(): void;
}

const BATCH_MESSAGES = 128;
/** Fewer are read before a thread has started. */
const THREAD_MESSAGES = 4000;

/** Gives `numbers` in order: as the output of a batch that a thread has done, or as a batch that is still to do. */
export function* inBatches(session: Session, reading: Reading, numbers: number[]): Generator<string | number[]> {
  const { host, context } = session;
  if (!host.startThreads || numbers.length < THREAD_MESSAGES) return yield numbers;
  const batches: number[][] = [];
  for (let at = 0; at < numbers.length; at += BATCH_MESSAGES) batches.push(numbers.slice(at, at + BATCH_MESSAGES));
  const threads = host.startThreads({ ...reading, now: host.now(), context: context.components, batches });
  try {
    for (const [index, batch] of batches.entries()) yield threads.take(index) ?? batch;
  } finally {
    threads.stop();
  }
}
