import { randomUUID } from 'node:crypto';
import { MailhouseError } from '@mailhouse/core/errors';

/** How far past the quota each kind of write may go, so that someone who is full can still tidy up and ask for help. */
export const ALLOWANCES = {
  mail: 0,
  /** Folders, sequences, annotations, and the user's forms, aliases and rules. */
  tidying: 250_000,
  /** A draft, or the copy of a sent message. */
  'short message': 1_000_000,
};

const SHORT_MESSAGE_BYTES = 100_000;
/** A claim that grows asks for an eighth more than it needs, so that it seldom has to ask. */
const SPARE_SHARE = 8;
const MOST_SPARE_BYTES = 4_000_000;

export type Purpose = keyof typeof ALLOWANCES;

/** All the room that one piece of work wants kept for what it is writing. With no bytes, it lets go. */
export interface Hold {
  id: string;
  purpose: Purpose;
  bytes: number;
}

/** Fails with the kind `full` if there is no such room. */
export type HoldRoom = (hold: Hold) => Promise<void>;

export const purposeOfWriting = (size: number): Purpose => (size <= SHORT_MESSAGE_BYTES ? 'short message' : 'mail');

export const isFull = (error: unknown) => error instanceof MailhouseError && error.kind === 'full';

/** Room that is taken before it is written into, so that work which runs side by side can't share the same room. */
export class Claim {
  readonly #id = randomUUID();
  /** Taken, and not yet in the tree. */
  #taken = 0;
  #spare = 0;
  #isHolding = false;

  /** Without `holdRoom` there is no quota. */
  constructor(
    private readonly holdRoom: HoldRoom | undefined,
    private readonly purpose: Purpose,
  ) {}

  get isLimited(): boolean {
    return this.holdRoom !== undefined;
  }

  /** Never call it with a folder's lock, or inside `index.use`: measuring needs both. */
  async take(bytes: number): Promise<void> {
    if (!this.holdRoom || bytes <= 0) return;
    if (bytes > this.#spare) {
      const spare = Math.min(Math.floor(this.#taken / SPARE_SHARE), MOST_SPARE_BYTES);
      await this.#hold(bytes + spare).catch((error) =>
        spare > 0 && isFull(error) ? this.#hold(bytes) : Promise.reject(error),
      );
    }
    this.#spare -= bytes;
    this.#taken += bytes;
  }

  async #hold(spare: number): Promise<void> {
    this.#isHolding = true;
    await this.holdRoom?.({ id: this.#id, purpose: this.purpose, bytes: this.#taken + spare });
    this.#spare = spare;
  }

  /** So much of what was taken is in the tree now, and is measured there. */
  landed(bytes: number): void {
    this.#taken -= bytes;
  }

  async release(): Promise<void> {
    // What was written stays written, so a failure here must not pass for a failure of the work.
    if (this.#isHolding) await this.holdRoom?.({ id: this.#id, purpose: this.purpose, bytes: 0 }).catch(() => {});
  }

  /** Takes `bytes`, runs `work`, which may take more, and lets go. */
  async during<T>(bytes: number, work: (claim: Claim) => T | Promise<T>): Promise<T> {
    try {
      await this.take(bytes);
      return await work(this);
    } finally {
      await this.release();
    }
  }
}
