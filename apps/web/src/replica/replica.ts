import type { Changes, Pull } from '@mailhouse/core/sync/feed';
import { applyChanges, type MailState } from '@mailhouse/core/sync/mail-state';
import type { Operation, Outcome } from '@mailhouse/core/sync/operation';
import { applyOperation } from '@mailhouse/core/sync/reducer';
import { Observable } from './observable.ts';

export interface Failure {
  message: string;
  /** `refused`: the request itself is at fault, and would fail again. */
  cause: 'network' | 'server' | 'refused';
}

export interface Feed {
  pull(pull: Pull): Promise<Changes>;
  push(operations: Operation[]): Promise<Outcome[]>;
  explain(error: unknown): Failure;
}

export interface Snapshot {
  /** The confirmed state with the pending operations on top. Undefined until the server first answers. */
  mail?: MailState;
  /** Operations that the server has not acknowledged. */
  waiting: number;
  failure?: Failure;
}

/** The rows in view. Without a folder it is the inbox, whose name only the server knows. */
interface Window {
  folder: string | undefined;
  offset: number;
  count: number;
}

const BATCH = 100;
const RETRY_MS = [500, 1000, 2000, 5000];

/** The browser's copy of a mailbox. One request at a time keeps it: first the queue goes out, then changes come in. */
export class Replica {
  readonly snapshot = new Observable<Snapshot>({ waiting: 0 });
  #confirmed: MailState | undefined;
  #queue: Operation[] = [];
  /** Done by the server, and shown on top of the confirmed state until a later pull includes them. */
  #acknowledged: Operation[] = [];
  #window: Window = { folder: undefined, offset: 0, count: 60 };
  #isBehind = true;
  /** Cursors heard of during a request, which its answer may turn out to cover. */
  #announced: string | undefined;
  #isRunning = false;
  #failures = 0;
  #failure: Failure | undefined;
  #retryTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly feed: Feed,
    private readonly report: (problem: string) => void,
  ) {}

  apply(operation: Operation): void {
    this.#queue.push(operation);
    this.#publish();
    void this.#run();
  }

  show(window: Window): void {
    this.#window = window;
    if (!this.#failure) void this.#run();
  }

  /** The server has moved on, to `cursor` if that is known. */
  wake(cursor?: string): void {
    if (cursor === undefined) this.#isBehind = true;
    else this.#announced = cursor;
    void this.#run();
  }

  #wanted(): NonNullable<Pull['window']> {
    const { offset, count } = this.#window;
    const folder = this.#window.folder ?? this.#confirmed?.layout.inbox ?? 'inbox';
    const listing = this.#confirmed?.listings.get(folder);
    const has = listing?.numbers.slice(offset, offset + count).every((number) => listing.rows.has(number)) ?? false;
    return { folder, offset, count, has };
  }

  #needsPull(): boolean {
    const isAnnounced = this.#announced !== undefined && this.#announced !== this.#confirmed?.cursor;
    return this.#isBehind || isAnnounced || this.#acknowledged.length > 0 || !this.#wanted().has;
  }

  async #run(): Promise<void> {
    if (this.#isRunning) return;
    this.#isRunning = true;
    clearTimeout(this.#retryTimer);
    try {
      while (this.#queue.length > 0 || this.#needsPull()) {
        if (this.#queue.length > 0) await this.#push();
        await this.#pull();
      }
    } catch (error) {
      this.#isBehind = true;
      this.#failure = this.feed.explain(error);
      this.#retryTimer = setTimeout(() => this.#run(), RETRY_MS[this.#failures++] ?? RETRY_MS.at(-1));
      this.#publish();
    } finally {
      this.#isRunning = false;
    }
  }

  async #push(size = BATCH): Promise<void> {
    const batch = this.#queue.slice(0, size);
    try {
      for (const { problem } of await this.feed.push(batch)) if (problem) this.report(problem);
    } catch (error) {
      const { cause, message } = this.feed.explain(error);
      if (cause !== 'refused') throw error;
      // One that will never be taken must not hold up the rest, nor take them with it.
      if (batch.length > 1) return this.#push(1);
      this.report(message);
    }
    this.#acknowledged.push(...this.#queue.splice(0, batch.length));
  }

  async #pull(): Promise<void> {
    this.#isBehind = false;
    this.#announced = undefined;
    const held = [...(this.#confirmed?.listings.keys() ?? [])];
    const changes = await this.feed.pull({ cursor: this.#confirmed?.cursor, held, window: this.#wanted() });
    this.#confirmed = applyChanges(this.#confirmed, changes);
    this.#acknowledged = [];
    this.#failure = undefined;
    this.#failures = 0;
    this.#publish();
  }

  #publish(): void {
    const pending = [...this.#acknowledged, ...this.#queue];
    const mail = this.#confirmed && pending.reduce(applyOperation, this.#confirmed);
    this.snapshot.set({ mail, waiting: this.#queue.length, failure: this.#failure });
  }
}
