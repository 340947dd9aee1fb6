import { Claim, type Hold, isFull, type Purpose } from './claim.ts';
import { ledgerOf } from './ledger.ts';
import type { Usage } from './usage.ts';

/** Deals out what is left of an open mailbox's quota. */
export class Room {
  /** As of the latest call. It can change without the mailbox being opened again. */
  quotaBytes: number | undefined;

  /** `clear` is tried before a refusal, and returns whether it freed anything. */
  constructor(
    private readonly mailboxId: string,
    readonly usage: Usage,
    private readonly clear: () => Promise<boolean>,
  ) {}

  claim(purpose: Purpose): Claim {
    return new Claim(this.quotaBytes === undefined ? undefined : (hold) => this.hold(hold), purpose);
  }

  async hold(hold: Hold): Promise<void> {
    const { quotaBytes } = this;
    const ledger = ledgerOf(this.mailboxId);
    if (hold.bytes === 0 || quotaBytes === undefined) return ledger.release(hold.id);
    const ask = () => ledger.hold(hold, quotaBytes, () => this.usage.measure());
    await ask().catch(async (error) => (isFull(error) && (await this.clear()) ? ask() : Promise.reject(error)));
  }
}
