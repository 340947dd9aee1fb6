import type { Changes, Pull } from '@mailhouse/core/sync/feed';
import { followRow, type MailState } from '@mailhouse/core/sync/mail-state';
import type { Operation, Outcome } from '@mailhouse/core/sync/operation';
import { applyOperation } from '@mailhouse/core/sync/reducer';
import { Observable } from '../platform/state/observable.ts';
import { Ledger } from './ledger.ts';
import { lackingSought, nextPull, type Sought, type Window } from './next-pull.ts';
import type { ReplicaStore } from './replica-store.ts';
import type { Tabs } from './tabs.ts';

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
  /** The confirmed state with the pending operations on top. Undefined until the store or the server gives one. */
  mail?: MailState;
  /** Operations that the server has not acknowledged. */
  waiting: number;
  failure?: Failure;
  /** Whether it has only the rows of the inbox's top, while the others are being read. */
  isGlance?: boolean;
}

interface Surroundings {
  feed: Feed;
  /** Without one, the replica lasts as long as the page. */
  store?: ReplicaStore;
  tabs?: Tabs;
  /** How many of a folder's newest rows to store, in view or not. */
  depthOf(folder: string): number;
  report(problem: string): void;
}

export const STORAGE_FAILED =
  'This browser refuses storage, or it is full or stuck. Mail works while you are online; until a change has gone, keep this page open.';

const BATCH = 100;
const RETRY_MS = [500, 1000, 2000, 3000];

/** The browser's copy of a mailbox. One request at a time keeps it: first the queue goes out, then changes come in. */
export class Replica {
  readonly snapshot = new Observable<Snapshot>({ waiting: 0 });
  /** The ids of this page's operations that the server carried out only in part, or not at all. */
  readonly troubled = new Set<string>();
  readonly #ledger: Ledger;
  /** The ids of queued operations that the server has done. They show until a later pull includes them. */
  readonly #acknowledged = new Set<string>();
  #window: Window = { folder: undefined, offset: 0, count: 60 };
  readonly #sought = new Set<Sought>();
  #isBehind = true;
  /** Cursors heard of during a request, which its answer may turn out to cover. */
  #announced: string | undefined;
  #loading: Promise<void> | undefined;
  #running: Promise<void> | undefined;
  #failures = 0;
  #failure: Failure | undefined;
  #retryTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly surroundings: Surroundings) {
    this.#ledger = new Ledger(surroundings.store, () => surroundings.report(STORAGE_FAILED));
    surroundings.tabs?.listen(() => void this.#follow());
  }

  /** Whether closing the page would lose an operation. */
  get isAtRisk(): boolean {
    return this.#unsent().some((operation) => !this.#ledger.isStored(operation));
  }

  apply(operation: Operation): void {
    void this.#ledger.add(operation).then(() => this.surroundings.tabs?.announce());
    const { mail, waiting, ...rest } = this.snapshot.get();
    this.snapshot.set({ mail: mail && applyOperation(mail, operation), waiting: waiting + 1, ...rest });
    this.#run();
  }

  /** Shows what the device has stored, or for now only some `pages` of it. The server is asked only if there is nothing. */
  load(pages: readonly [string, number][] = []): Promise<void> {
    this.#loading ??= this.#load(pages);
    return this.#loading;
  }

  async #load(pages: readonly [string, number][]): Promise<void> {
    const glance = pages.length > 0 ? await this.surroundings.store?.glance(pages).catch(() => undefined) : undefined;
    if (this.snapshot.get().mail) return;
    if (!glance?.state) await this.#catchUp();
    else
      this.snapshot.set({
        mail: glance.queue.reduce(applyOperation, glance.state),
        waiting: glance.queue.length,
        isGlance: true,
      });
    if (!this.snapshot.get().mail) this.#run();
  }

  show(window: Window): void {
    this.#window = window;
    if (!this.#failure && this.#hasWork()) this.#run();
  }

  /** Fetches rows wherever they lie in their folders. Resolves with whether it could. The feed keeps them current. */
  async fetch(places: readonly { folder: string; number: number }[]): Promise<boolean> {
    const sought = new Map(places.map(({ folder }) => [folder, [] as number[]]));
    for (const { folder, number } of places) sought.get(folder)?.push(number);
    this.#sought.add(sought);
    const isLacking = () => {
      const { state } = this.#ledger.confirmed;
      return !state || lackingSought(state, sought) !== undefined;
    };
    if (!this.#failure && isLacking()) this.#run();
    await this.#until(() => !isLacking());
    this.#sought.delete(sought);
    return !isLacking();
  }

  /** The server has moved on, to `cursor` if that is known. */
  wake(cursor?: string): void {
    if (cursor === undefined) this.#isBehind = true;
    else this.#announced = cursor;
    this.#run();
  }

  /** Resolves when there is nothing left to do, or the server has failed. */
  async settled(): Promise<void> {
    await this.#running;
  }

  /** Resolves when the queue has gone, or has to wait. */
  async pushed(): Promise<void> {
    await this.#catchUp();
    await this.#until(() => this.#unsent().length === 0);
  }

  /** Resolves when `isDone`, or when the server has failed. */
  #until(isDone: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      const check = () => {
        if (!this.#failure && !isDone()) return;
        stop();
        resolve();
      };
      const stop = this.snapshot.subscribe(check);
      check();
    });
  }

  async #follow(): Promise<void> {
    await this.#catchUp();
    // The other tab may have left work, or dropped the rows that this one shows.
    if (!this.#failure && this.#hasWork()) this.#run();
  }

  async #catchUp(): Promise<void> {
    if (await this.#ledger.catchUp()) this.#publish();
  }

  #unsent(): Operation[] {
    return this.#ledger.queue.filter(({ id }) => !this.#acknowledged.has(id));
  }

  #nextPull() {
    const depthOf = this.#ledger.isDurable ? this.surroundings.depthOf : () => 0;
    return nextPull(
      this.#ledger.confirmed.state,
      this.#window,
      [...this.#sought].flatMap((some) => [...some]),
      depthOf,
    );
  }

  #hasWork(): boolean {
    const isAnnounced = this.#announced !== undefined && this.#announced !== this.#ledger.confirmed.state?.cursor;
    return this.#isBehind || isAnnounced || this.#ledger.queue.length > 0 || !this.#nextPull().window.has;
  }

  #run(): void {
    this.#running ??= this.#work();
  }

  async #work(): Promise<void> {
    const { feed, tabs } = this.surroundings;
    clearTimeout(this.#retryTimer);
    try {
      // What is stored shows without waiting for a turn.
      await this.#catchUp();
      while (this.#hasWork()) await (tabs ? tabs.inTurn(() => this.#exchange()) : this.#exchange());
    } catch (error) {
      this.#isBehind = true;
      this.#failure = feed.explain(error);
      this.#retryTimer = setTimeout(() => this.#run(), RETRY_MS[this.#failures++] ?? RETRY_MS.at(-1));
      this.snapshot.set({ ...this.snapshot.get(), waiting: this.#unsent().length, failure: this.#failure });
    } finally {
      this.#running = undefined;
    }
  }

  async #exchange(): Promise<void> {
    await this.#catchUp();
    if (!this.#hasWork()) return;
    while (this.#unsent().length > 0) await this.#push(BATCH);
    await this.#pull();
  }

  async #push(size: number): Promise<void> {
    const { feed, report } = this.surroundings;
    const batch = this.#unsent().slice(0, size);
    try {
      for (const { id, problem } of await feed.push(batch)) {
        if (!problem) continue;
        this.troubled.add(id);
        report(this.#about(batch, id) + problem);
      }
    } catch (error) {
      const { cause, message } = feed.explain(error);
      if (cause !== 'refused') throw error;
      // One that will never be taken must not hold up the rest, nor take them with it.
      if (batch.length > 1) return this.#push(1);
      for (const { id } of batch) this.troubled.add(id);
      report(message);
    }
    for (const { id } of batch) this.#acknowledged.add(id);
  }

  /** Names the message of an operation that may have been queued days ago. */
  #about(batch: Operation[], id: string): string {
    const operation = batch.find((each) => each.id === id);
    const [message, ...others] = operation && 'messages' in operation ? operation.messages : [];
    if (!message || others.length > 0) return '';
    const { state } = this.#ledger.confirmed;
    const subject = state && followRow(state, message)?.subject;
    return subject ? `“${subject}”: ` : '';
  }

  async #pull(): Promise<void> {
    this.#isBehind = false;
    this.#announced = undefined;
    const base = this.#ledger.confirmed;
    const changes = await this.surroundings.feed.pull(this.#nextPull());
    if (await this.#ledger.confirm(base, changes, [...this.#acknowledged])) {
      this.#acknowledged.clear();
      this.surroundings.tabs?.announce();
    } else this.#isBehind = true;
    this.#failure = undefined;
    this.#failures = 0;
    this.#publish();
  }

  #publish(): void {
    const { confirmed, queue } = this.#ledger;
    const mail = confirmed.state && queue.reduce(applyOperation, confirmed.state);
    this.snapshot.set({ mail, waiting: this.#unsent().length, failure: this.#failure });
  }
}
