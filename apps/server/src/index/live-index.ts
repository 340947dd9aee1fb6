import { digestOfKey } from '@mailhouse/core/message/key';
import type { Reference } from '@mailhouse/core/sync/operation';
import type { MessageFile } from '@mailhouse/store/message-file';
import type { Tree } from '@mailhouse/store/tree';
import { Mutex } from 'async-mutex';
import type { Owner } from '../mailbox/owner.ts';
import { messageGone, openMoving } from './examine.ts';
import { type FileNews, fileNewsSince } from './file-news.ts';
import { IndexFile } from './index-file.ts';
import { indexedTotals } from './index-state.ts';
import type { Entry } from './message-table.ts';
import { type Effort, TreeMirror } from './tree-mirror.ts';

/** Lets the steps of one command, such as a link and a sequence change, arrive together. */
const SETTLE_MS = 20;
const CHECK_MS = 500;

export interface IndexListener {
  changed(cursor: string, news: FileNews): void;
  /** Background work failed. The index is of no more use. */
  failed(error: unknown): void;
}

/** An index that follows its tree by itself, and lets one piece of work at a time use it. */
export class LiveIndex {
  readonly #file: IndexFile;
  readonly #mirror: TreeMirror;
  readonly #mutex = new Mutex();
  readonly #checkTimer: NodeJS.Timeout;
  #settleTimer: NodeJS.Timeout | undefined;
  #isWorking = false;
  #isChecking = false;
  #isClosed = false;

  constructor(
    private readonly tree: Tree,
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
    this.#checkTimer = setInterval(async () => {
      if (this.#isChecking) return;
      this.#isChecking = true;
      await this.#inBackground('stamps');
      this.#isChecking = false;
    }, CHECK_MS);
  }

  /** Runs `work` alone, in one transaction, and announces what it changed. A `slice` of the backlog may share one. */
  use<T>(work: (mirror: TreeMirror) => T | Promise<T>, kind?: 'slice'): Promise<T> {
    return this.#mutex.runExclusive(async () => {
      if (this.#isClosed) throw new Error('the index is closed');
      const { log } = this.#mirror;
      const before = log.cursor;
      this.#file.begin();
      try {
        return await work(this.#mirror);
      } finally {
        // Also after a failure: the mirror remembers what it saw, and the file has to agree with it.
        this.#mirror.flush();
        const isHeld = kind === 'slice' && this.#hasWork && log.cursor === before && this.#file.mayHold;
        if (!isHeld) this.#commit();
        if (log.cursor !== before) this.listener.changed(log.cursor, fileNewsSince(log, before));
        this.#workOffBacklog();
      }
    });
  }

  get #hasWork(): boolean {
    return this.#mirror.hasBacklog || this.#mirror.contents.hasPending;
  }

  #commit(): void {
    this.#mirror.contents.flush();
    this.#file.commit(this.#hasWork);
  }

  async #inBackground(task: Effort | 'backlog'): Promise<void> {
    try {
      await this.use((mirror) => {
        if (task !== 'backlog') return mirror.update(task);
        this.#isWorking = false;
        return mirror.work(this.owner.layout.inbox);
      }, 'slice');
    } catch (error) {
      if (!this.#isClosed) this.listener.failed(error);
    }
  }

  #workOffBacklog(): void {
    if (this.#isWorking || !this.#hasWork) return;
    this.#isWorking = true;
    setImmediate(() => this.#inBackground('backlog'));
  }

  /** Where a message is now. It counts as gone only once every file of the tree has been looked at. */
  async find(reference: Reference): Promise<Entry | undefined> {
    let isFirstTry = true;
    for (;;) {
      const { entry, isFinal } = await this.use(async (mirror) => {
        let entry = lookUp(mirror, reference);
        if (!entry) {
          await mirror.update(isFirstTry ? 'thorough' : 'events');
          mirror.work(reference.folder);
          entry = lookUp(mirror, reference);
        }
        return { entry, isFinal: !mirror.hasBacklog };
      });
      if (entry || isFinal) return entry;
      isFirstTry = false;
      await new Promise(setImmediate);
    }
  }

  /**
   * Whether `found` may be an identical copy of the message that is meant. Only the index that gave out a key
   * can follow one of several copies away from its place.
   */
  async isDoubtful({ key, folder, number, epoch }: Reference, found: Entry): Promise<boolean> {
    if (epoch === undefined || epoch === this.#mirror.log.epoch) return false;
    if (found.folder === folder && found.number === (number ?? found.number)) return false;
    if (key !== digestOfKey(key)) return true;
    while (await this.use((mirror) => mirror.hasBacklog)) await new Promise(setImmediate);
    return this.use(({ messages }) => messages.hasHadCopies(key));
  }

  /** Opens a message for the length of `read`. */
  async read<T>(reference: Reference, read: (file: MessageFile, entry: Entry) => T | Promise<T>): Promise<T> {
    const { file, message } = await openMoving(this.tree, () => this.get(reference));
    try {
      return await read(file, message);
    } finally {
      file.close();
    }
  }

  async get(reference: Reference): Promise<Entry> {
    const entry = await this.find(reference);
    if (!entry) throw messageGone();
    return entry;
  }

  /** The size of the mail. Of a large tree that is still being indexed, it is the size of what has been read. */
  mailBytes(): Promise<number> {
    return this.use(async (mirror) => {
      await mirror.update('stamps');
      mirror.work(this.owner.layout.inbox);
      return indexedTotals(this.#file).mailBytes;
    });
  }

  referenceTo({ key, folder, number }: Entry): Reference {
    return { key, folder, number, epoch: this.#mirror.log.epoch };
  }

  close(): Promise<void> {
    clearInterval(this.#checkTimer);
    return this.#mutex.runExclusive(() => {
      if (this.#isClosed) return;
      this.#isClosed = true;
      clearTimeout(this.#settleTimer);
      this.#mirror.close();
      this.#file.close();
    });
  }
}

function lookUp(mirror: TreeMirror, { key, folder, number, epoch }: Reference): Entry | undefined {
  if (epoch === mirror.log.epoch) {
    const indexed = mirror.messages.withKey(key);
    const entry = indexed && mirror.refresh(indexed);
    return entry?.key === key ? entry : undefined;
  }

  // The suffix may be another index's, so any copy will do, and the nearest is best.
  const places = [...(number ? [{ folder, number }] : []), ...mirror.messages.copiesOf(key, folder)];
  for (const place of places) {
    if (place.folder !== folder && mirror.folders.get(folder)?.hasBacklog) break;
    const entry = mirror.refresh(place);
    if (entry && digestOfKey(entry.key) === digestOfKey(key)) return entry;
  }
  return undefined;
}
