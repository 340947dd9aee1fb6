import type { Key } from '@mailhouse/core/message/key';
import type { Listing } from '@mailhouse/core/sync/mail-state';
import type { Api } from '../../platform/api/api.ts';
import { Observable } from '../../platform/state/observable.ts';
import { newestHeld } from '../next-pull.ts';
import type { Replica } from '../replica.ts';
import type { Arrangement, HeldLines } from './held-lines.ts';
import { type Run, withRun } from './placing.ts';

interface Told {
  /** Of the rows that the runs are true of. */
  lineage: object;
  runs: Run[];
  /** The lines of the whole order, and the folder's messages, at the last answer. */
  total: number;
  messages: number;
  isIndexing: boolean;
}

const AGAIN_MS = 3000;
/** Lines asked for on each side of those in view. */
const SPARE = 30;

/**
 * What the server has said of a folder's order, for a device that holds only some of its rows. The server names the
 * messages of a stretch, and the replica fetches those that it lacks. As the feed brings every row that comes or
 * changes, the stretch stays whole, and is never asked about again.
 */
export class ServerOrder extends Observable<{ told?: Told | undefined; hasFailed: boolean }> {
  #range = { offset: 0, count: 1 };
  #around: Key | undefined;
  #isDue = false;
  #isAsking = false;

  constructor(
    private readonly folder: string,
    private readonly arrangement: Arrangement,
    private readonly held: HeldLines,
    private readonly surroundings: { api: Api; replica: Replica },
  ) {
    super({ hasFailed: false });
  }

  toldOf(listing: Listing | undefined): Told | undefined {
    const { told } = this.get();
    return told?.lineage === listing?.rows.lineage ? told : undefined;
  }

  show(offset: number, count: number, hasGaps: boolean): void {
    const start = Math.max(0, offset - SPARE);
    this.#range = { offset: start, count: Math.min(500, offset + count + SPARE - start) };
    const told = this.toldOf(this.#listing);
    this.#isDue = hasGaps || !told || told.isIndexing;
    void this.#work();
  }

  seek(key: Key): void {
    this.#around = key;
    void this.#work();
  }

  get #listing(): Listing | undefined {
    return this.surroundings.replica.snapshot.get().mail?.listings.get(this.folder);
  }

  async #work(): Promise<void> {
    if (this.#isAsking || !(this.#isDue || this.#around)) return;
    this.#isAsking = true;
    const isSettled = await this.#ask().catch(() => this.set({ ...this.get(), hasFailed: true }));
    if (!isSettled) await new Promise((resolve) => setTimeout(resolve, AGAIN_MS));
    this.#isAsking = false;
    if (this.isObserved && !this.surroundings.replica.snapshot.get().failure) await this.#work();
  }

  async #ask(): Promise<boolean> {
    const { api, replica } = this.surroundings;
    const { folder, arrangement } = this;
    // The server's order must include what this device has done.
    await replica.pushed();
    const asked = this.#listing;
    if (!asked) return false;
    const [range, around, heldFrom] = [this.#range, this.#around, asked.numbers[newestHeld(asked) - 1]];
    const { numbers, total, remaining, ...run } = await api.lists.stretch.query({
      folder,
      ...arrangement,
      ...range,
      around,
      heldFrom,
    });
    if (!(await replica.fetch(numbers.map((number) => ({ folder, number }))))) return false;
    const listing = this.#listing;
    if (listing?.rows.lineage !== asked.rows.lineage) return true;

    if (around === this.#around) this.#around = undefined;
    // The list says again what it lacks, once it has this.
    this.#isDue = false;
    this.held.follow(listing.rows);
    const before = this.toldOf(listing);
    const runs = withRun(this.held, before && !before.isIndexing ? before.runs : [], run);
    const told = {
      lineage: listing.rows.lineage,
      runs,
      total,
      messages: listing.numbers.length,
      isIndexing: remaining > 0,
    };
    this.set({ told, hasFailed: false });
    return remaining === 0;
  }
}
