import { setTimeout } from 'node:timers/promises';
import type { FileNews, Mount, Occasion } from '@mailhouse/mailbox/values';
import { faultOf } from '@mailhouse/mailbox/wire/fault';
import { Mutex } from 'async-mutex';
import { log } from '../../platform/log/log.ts';
import { FatalMessages } from './fatal-messages.ts';
import type { PoolSettings } from './pool.ts';
import { withResumingStream } from './resume-stream.ts';
import { Thread, ThreadDied } from './thread.ts';
import type { Change, ThreadControls } from './thread-news.ts';

/** How often one call is made again before it is taken to be what kills the threads. */
const MOST_REPEATS = 3;
/** A repeated call that takes longer lets the next one begin. */
const TURN_MS = 10_000;
/** A thread that is on the same message at two looks in a row is ended. */
const STUCK_MS = 15_000;

/** The threads that keep the indexes. Each open mailbox lives on one, and moves only when that one dies. */
export class SharedThreads {
  /** With the ids of the mailboxes on each. */
  readonly #threads = new Map<Thread, Set<string>>();
  readonly #homes = new Map<string, Thread>();
  /** Calls are repeated one at a time, so that one which kills its thread again takes no other with it. */
  readonly #repeating = new Mutex();
  readonly #fatalMessages: FatalMessages;
  #isStopped = false;

  constructor(
    private readonly settings: PoolSettings,
    private readonly changed: (change: Change) => void,
  ) {
    this.#fatalMessages = new FatalMessages(settings.cache);
  }

  /** Loads a thread ahead of the first request, which would otherwise wait for it. */
  start(): void {
    if (this.#threads.size === 0) this.#startThread();
  }

  async call(mount: Mount, name: string, args: unknown[]): Promise<unknown> {
    let repeats = 0;
    const attempt = (): Promise<unknown> => {
      const occasion: Occasion = { mount, isRepeat: repeats > 0 };
      return this.#homeOf(mount.id).link.call(name, [occasion, ...args]);
    };
    const persist = (running: Promise<unknown>): Promise<unknown> =>
      running.catch((error) => (error instanceof ThreadDied ? repeat(error) : Promise.reject(error)));
    const repeat = (death: ThreadDied) =>
      this.#isStopped || ++repeats > MOST_REPEATS ? Promise.reject(death) : persist(this.#inTurn(attempt));
    return withResumingStream(await persist(attempt()), repeat);
  }

  async #inTurn(attempt: () => Promise<unknown>): Promise<unknown> {
    const release = await this.#repeating.acquire();
    void setTimeout(TURN_MS, undefined, { ref: false }).then(release);
    return attempt().finally(release);
  }

  async hear(id: string, news: FileNews): Promise<void> {
    await this.#control(id, 'hear', news);
  }

  /** Lets the mailbox's calls finish. It keeps its thread until then, so that no two threads ever keep its index. */
  async close(id: string, isWanted: () => boolean): Promise<void> {
    await this.#control(id, 'close');
    const home = this.#homes.get(id);
    if (!home || isWanted()) return;
    this.#homes.delete(id);
    this.#threads.get(home)?.delete(id);
  }

  /** A thread that dies meanwhile has closed its mailboxes, which look at everything when they open again. */
  async #control(id: string, name: keyof ThreadControls, ...args: unknown[]): Promise<void> {
    try {
      await this.#homes.get(id)?.link.call(name, [id, ...args]);
    } catch (error) {
      if (!(error instanceof ThreadDied)) throw error;
    }
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all([...this.#threads.keys()].map((thread) => thread.end()));
  }

  #homeOf(id: string): Thread {
    const known = this.#homes.get(id);
    if (known) return known;
    const [emptiest] = [...this.#threads].sort(([, one], [, other]) => one.size - other.size);
    const isFull = this.#threads.size >= this.settings.workers;
    const home = emptiest && (isFull || emptiest[1].size === 0) ? emptiest[0] : this.#startThread();
    this.#homes.set(id, home);
    this.#threads.get(home)?.add(id);
    return home;
  }

  #startThread(): Thread {
    let lastSerial: number | undefined;
    const watchdog = setInterval(() => {
      const serial = thread.parsing?.serial;
      if (serial !== undefined && serial === lastSerial) void thread.end();
      lastSerial = serial;
    }, STUCK_MS).unref();
    const thread: Thread = new Thread({
      heapMegabytes: this.settings.workerMegabytes,
      indexing: { fatalMessages: this.#fatalMessages.all, changed: this.changed },
      ended: (death) => {
        clearInterval(watchdog);
        this.#bury(thread, death);
      },
    });
    this.#threads.set(thread, new Set());
    return thread;
  }

  #bury(thread: Thread, death: ThreadDied): void {
    const ids = this.#threads.get(thread) ?? [];
    this.#threads.delete(thread);
    for (const id of ids) this.#homes.delete(id);
    if (this.#isStopped) return;
    const { parsing } = thread;
    log('worker-died', { isBlamedOnMessage: parsing !== undefined, fault: faultOf(death.cause) });
    if (parsing) {
      this.#fatalMessages.add(parsing);
      for (const { link } of this.#threads.keys()) link.tell(parsing);
    }
    for (const id of ids) this.changed({ id });
  }
}
