import { MailhouseError } from '@mailhouse/core/errors';
import { Mutex } from 'async-mutex';
import { ALLOWANCES, type Hold } from './claim.ts';

const MEGABYTE = 1_000_000;

const ledgers = new Map<string, Ledger>();

/** It lasts as long as the thread, because an upload goes on while its mailbox is closed and opened again. */
export function ledgerOf(mailboxId: string): Ledger {
  const ledger = ledgers.get(mailboxId) ?? new Ledger();
  ledgers.set(mailboxId, ledger);
  return ledger;
}

/** The room that is held in one mailbox for work in hand. */
class Ledger {
  readonly #held = new Map<string, number>();
  readonly #turn = new Mutex();
  /** Where the allowances start: at the quota, or at what a mailbox had that was far over it when it was set. */
  #floor = { quota: 0, bytes: 0 };

  release(id: string): void {
    this.#held.delete(id);
  }

  hold({ id, purpose, bytes }: Hold, quota: number, measure: () => Promise<number>): Promise<void> {
    return this.#turn.runExclusive(async () => {
      // Summed first: work that ends meanwhile may have written where the measuring has already been.
      let others = 0;
      for (const [other, held] of this.#held) if (other !== id) others += held;
      const used = await measure();
      const floor = this.#floorAt(quota, used);
      if (used + others + bytes <= (purpose === 'mail' ? quota : floor + ALLOWANCES[purpose])) {
        return void this.#held.set(id, bytes);
      }
      const advice = 'Delete mail and empty the trash, or ask an admin for more.';
      const message = `The mailbox has no room for this within its quota of ${quota / MEGABYTE} MB. ${advice}`;
      throw new MailhouseError('full', message);
    });
  }

  #floorAt(quota: number, used: number): number {
    if (this.#floor.quota !== quota) {
      this.#floor = { quota, bytes: used > quota + ALLOWANCES['short message'] ? used : quota };
    }
    this.#floor.bytes = Math.max(quota, Math.min(this.#floor.bytes, used));
    return this.#floor.bytes;
  }
}
