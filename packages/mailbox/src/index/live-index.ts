import { setTimeout as sleep } from 'node:timers/promises';
import type { Epoch } from '@mailhouse/core/message/key';
import { giveWay, nextSlice } from '@mailhouse/store/slices';
import type { Tree } from '@mailhouse/store/tree';
import { Mutex } from 'async-mutex';
import type { Owner } from '../opening/owner.ts';
import { type FileNews, fileNewsSince } from './file-news.ts';
import { IndexFile } from './index-file.ts';
import { TreeMirror } from './tree-mirror.ts';

/** Lets the steps of one command, such as a link and a sequence change, arrive together. */
const SETTLE_MS = 20;
/** From the end of one backlog to the start of the next, so that a stream of new mail is indexed several at a time. */
const REST_MS = 100;
/** For this long after a call to another mailbox of the thread, a backlog expects more of them. */
const COMPANY_MS = 30_000;

/** The last call to each of the two mailboxes of this thread that were called last, the later one first. */
let lastCalls: { index: symbol; at: number }[] = [];

export interface IndexListener {
  changed(cursor: string, news: FileNews): void;
  /** Background work failed. The index is of no more use. */
  failed(error: unknown): void;
}

/** An index that follows its tree by itself, and lets one piece of work at a time use it. */
export class LiveIndex {
  readonly #file: IndexFile;
  readonly #mirror: TreeMirror;
  readonly #id = Symbol();
  readonly #mutex = new Mutex();
  #settleTimer: NodeJS.Timeout | undefined;
  #isWorking = false;
  #restEnd = 0;
  #isClosed = false;

  constructor(
    tree: Tree,
    path: string,
    private readonly owner: Owner,
    private readonly listener: IndexListener,
  ) {
    this.#file = IndexFile.open(path);
    this.#mirror = new TreeMirror(tree, this.#file, owner.owns, () => {
      this.#settleTimer ??= setTimeout(() => {
        this.#settleTimer = undefined;
        void this.#inBackground('events');
      }, SETTLE_MS);
    });
  }

  /** Runs `work` alone, in one transaction, and announces what it changed. A `slice` of the backlog may share one. */
  use<T>(work: (mirror: TreeMirror) => T | Promise<T>, kind?: 'slice'): Promise<T> {
    return this.#mutex.runExclusive(async () => {
      if (this.#isClosed) throw new Error('the index is closed');
      // A loop over `use` would otherwise never reach the event loop.
      await giveWay();
      if (!kind) this.#noteCall();
      const { log } = this.#mirror;
      const before = log.cursor;
      this.#file.begin();
      try {
        return await work(this.#mirror);
      } finally {
        // Also after a failure: the mirror remembers what it saw, and the file has to agree with it.
        this.#mirror.flush();
        const isHeld = kind === 'slice' && this.#hasWork && log.cursor === before && this.#file.mayHold(this.#company);
        if (!isHeld) await this.#commit();
        if (log.cursor !== before) this.listener.changed(log.cursor, fileNewsSince(log, before));
        this.#workOffBacklog();
      }
    });
  }

  get #hasWork(): boolean {
    return this.#mirror.hasBacklog || this.#mirror.contents.hasPending;
  }

  get #company(): 'alone' | 'amongOthers' {
    const other = lastCalls.find(({ index }) => index !== this.#id);
    return other && performance.now() - other.at < COMPANY_MS ? 'amongOthers' : 'alone';
  }

  #noteCall(): void {
    const other = lastCalls.find(({ index }) => index !== this.#id);
    lastCalls = [{ index: this.#id, at: performance.now() }, ...(other ? [other] : [])];
  }

  async #commit(): Promise<void> {
    this.#mirror.contents.flush();
    await this.#file.commit(this.#hasWork);
  }

  async #inBackground(task: 'events' | 'backlog'): Promise<void> {
    try {
      await this.use((mirror) => {
        if (task !== 'backlog') return mirror.update(task);
        this.#isWorking = false;
        mirror.work(this.owner.layout.inbox);
        if (!this.#hasWork) this.#restEnd = performance.now() + REST_MS;
        return undefined;
      }, 'slice');
    } catch (error) {
      if (!this.#isClosed) this.listener.failed(error);
    }
  }

  #workOffBacklog(): void {
    if (this.#isWorking || !this.#hasWork) return;
    this.#isWorking = true;
    const rest = this.#restEnd - performance.now();
    void (rest > 0 ? sleep(rest).then(nextSlice) : nextSlice()).then(() => this.#inBackground('backlog'));
  }

  get epoch(): Epoch {
    return this.#mirror.log.epoch;
  }

  close(): Promise<void> {
    return this.#mutex.runExclusive(() => {
      if (this.#isClosed) return;
      this.#isClosed = true;
      clearTimeout(this.#settleTimer);
      this.#mirror.close();
      this.#file.close();
    });
  }
}
