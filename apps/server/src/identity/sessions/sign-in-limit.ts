import { randomUUID } from 'node:crypto';
import type { Locks } from '../../platform/cluster/locks.ts';
import type { Database } from '../../platform/database/open-database.ts';

const WINDOW_MS = 15 * 60_000;
const FIRST_DELAY_MS = 15_000;
/**
 * One account from anywhere, or one source on any account, may fail this many times as often as the pair.
 * The same allowance would let anyone lock a colleague out.
 */
const WIDER = 10;

/** After `attempts` failures in 15 minutes, each further one doubles the wait before the next. */
export class SignInLimit {
  constructor(
    private readonly database: Database,
    private readonly locks: Locks,
    private readonly attempts: number,
  ) {}

  /**
   * Returns the seconds to wait, or 0 for an attempt that may go ahead. That one counts as failed until
   * `succeeded` says otherwise, so that guesses made in parallel gain nothing.
   */
  begin(address: string, source: string, now = Date.now()): Promise<number> {
    const { signInFailure } = this.database;
    return this.locks.alone('sign-in', async () => {
      await signInFailure.deleteMany({ where: { at: { lt: new Date(now - WINDOW_MS) } } });
      let wait = 0;
      for (const [where, allowed] of [
        [{ address, source }, this.attempts],
        [{ address }, this.attempts * WIDER],
        [{ source }, this.attempts * WIDER],
      ] as const) {
        const { _count: count, _max } = await signInFailure.aggregate({ where, _count: true, _max: { at: true } });
        if (count < allowed || !_max.at) continue;
        const delay = Math.min(WINDOW_MS, FIRST_DELAY_MS * 2 ** (count - allowed));
        wait = Math.max(wait, _max.at.getTime() + delay - now);
      }
      if (wait === 0) await signInFailure.create({ data: { id: randomUUID(), address, source, at: new Date(now) } });
      return Math.ceil(wait / 1000);
    });
  }

  async succeeded(address: string, source: string): Promise<void> {
    await this.database.signInFailure.deleteMany({ where: { address, source } });
  }
}
