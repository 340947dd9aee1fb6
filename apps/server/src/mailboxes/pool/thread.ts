import { Worker } from 'node:worker_threads';
import { MailhouseError } from '@mailhouse/core/errors';
import { limits } from '@mailhouse/core/limits';
import { type FatalMessage, newParseNote, readParseNote } from '@mailhouse/mailbox/reading/parse-guard';
import { Link, type LinkEnd } from '@mailhouse/mailbox/wire/link';
import { installed } from '../../platform/settings/installed.ts';
import { postPacket } from './post-packet.ts';
import type { Change, ThreadStart } from './thread-news.ts';

/** The thread ended while a call was under way, which may have been done in part. */
export class ThreadDied extends MailhouseError {
  constructor(cause: unknown) {
    super('system', 'The work on the mailbox was cut short. Try again.', { cause });
  }

  get isOutOfMemory(): boolean {
    return Object(this.cause).code === 'ERR_WORKER_OUT_OF_MEMORY';
  }
}

interface ThreadOptions {
  heapMegabytes: number;
  /** Only for a thread that keeps indexes. */
  indexing?: { fatalMessages: FatalMessage[]; changed(change: Change): void };
  /** Takes the thread's own calls. */
  answer?: LinkEnd['answer'];
  /** Told before any call is failed. */
  ended?(death: ThreadDied): void;
}

/** A worker thread, and the link to it. */
export class Thread {
  readonly link: Link;
  hasEnded = false;
  readonly #worker: Worker;
  readonly #parseNote = newParseNote();

  constructor({ heapMegabytes, indexing, answer, ended }: ThreadOptions) {
    const workerData: ThreadStart = {
      limits,
      keepsIndexes: indexing !== undefined,
      parseNote: this.#parseNote,
      fatalMessages: indexing?.fatalMessages ?? [],
    };
    const resourceLimits = { maxYoungGenerationSizeMb: 12, maxOldGenerationSizeMb: heapMegabytes };
    // What comes from the network reads no environment.
    this.#worker = new Worker(installed.mailboxWorker, { workerData, resourceLimits, env: {} });
    this.link = new Link({
      send: (packet) => postPacket(this.#worker, packet),
      answer,
      heard: (news) => indexing?.changed(news as Change),
    });
    let cause: unknown;
    this.#worker
      .on('message', (packet) => this.link.receive(packet))
      .on('error', (error) => (cause = error))
      .on('exit', () => {
        const death = new ThreadDied(cause);
        this.hasEnded = true;
        ended?.(death);
        this.link.close(death);
      });
  }

  /** The message that it is parsing, or was when it ended. */
  get parsing() {
    return readParseNote(this.#parseNote);
  }

  /** Every change to mail survives being cut short, and the thread's locks go with its files. */
  async end(): Promise<void> {
    await this.#worker.terminate();
  }
}
