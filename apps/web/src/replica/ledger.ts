import type { Changes } from '@mailhouse/core/sync/feed';
import { applyChanges } from '@mailhouse/core/sync/mail-state';
import type { Operation } from '@mailhouse/core/sync/operation';
import type { Confirmed, ReplicaStore } from './replica-store.ts';

/** The confirmed state and the queue, in memory and, for as long as it works, in the store that the tabs share. */
export class Ledger {
  confirmed: Confirmed = { revision: 0 };
  #stored: readonly Operation[] = [];
  #unstored: readonly Operation[] = [];
  #steps: Promise<unknown> = Promise.resolve();

  constructor(
    private store: ReplicaStore | undefined,
    private readonly storeFailed: () => void,
  ) {}

  /** An operation stays until the confirmed state includes it. */
  get queue(): Operation[] {
    return [...this.#stored, ...this.#unstored];
  }

  get isDurable(): boolean {
    return this.store !== undefined;
  }

  isStored(operation: Operation): boolean {
    return !this.#unstored.includes(operation);
  }

  /** One step at a time, so that memory changes in the order that the store does. */
  #step<T>(work: () => Promise<T>): Promise<T> {
    const step = this.#steps.then(work);
    this.#steps = step.catch(() => {});
    return step;
  }

  async #withStore<T>(work: (store: ReplicaStore) => Promise<T>): Promise<T | undefined> {
    try {
      return this.store && (await work(this.store));
    } catch {
      // What it holds stays true of an earlier cursor, and the server applies its operations only once.
      this.store = undefined;
      this.storeFailed();
      return undefined;
    }
  }

  add(operation: Operation): Promise<void> {
    this.#unstored = [...this.#unstored, operation];
    return this.#step(() =>
      this.#withStore(async (store) => {
        await store.enqueue(operation);
        this.#stored = [...this.#stored, operation];
        this.#unstored = this.#unstored.filter((other) => other !== operation);
      }),
    );
  }

  /** Takes in what other tabs, or earlier pages, have stored. Returns whether there was anything. */
  catchUp(): Promise<boolean> {
    return this.#step(async () => {
      const read = await this.#withStore((store) => store.read(this.confirmed));
      const ids = (queue: readonly Operation[]) => queue.map(({ id }) => id).join();
      if (!read || (read.confirmed === this.confirmed && ids(read.queue) === ids(this.#stored))) return false;
      this.confirmed = read.confirmed;
      this.#stored = read.queue;
      return true;
    });
  }

  /** `changes` answer a pull from `base`, made after the server had `done`. Returns false if they came too late. */
  confirm(base: Confirmed, changes: Changes, done: readonly string[]): Promise<boolean> {
    return this.#step(async () => {
      if (base !== this.confirmed) return false;
      const state = applyChanges(base.state, changes);
      if ((await this.#withStore((store) => store.write(base, state, changes, done))) === false) return false;
      const isLeft = ({ id }: Operation) => !done.includes(id);
      this.confirmed = { revision: base.revision + 1, state };
      this.#stored = this.#stored.filter(isLeft);
      this.#unstored = this.#unstored.filter(isLeft);
      return true;
    });
  }
}
