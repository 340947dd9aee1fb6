import { logFault } from '../log/log.ts';

/** A job that a server has claimed is left to it for as long as it renews the lease. */
export class Leases {
  constructor(readonly seconds: number) {}

  /** Two renewals in a row may fail. */
  get renewalSeconds(): number {
    return this.seconds / 3;
  }

  end(): Date {
    return new Date(Date.now() + this.seconds * 1000);
  }

  /** No renewal is under way once this returns, so none can overwrite what the caller writes next. */
  async during<T>(renew: (end: Date) => Promise<unknown>, work: () => Promise<T>): Promise<T> {
    let renewal: Promise<unknown> | undefined;
    const timer = setInterval(() => {
      renewal ??= renew(this.end())
        .catch(logFault)
        .finally(() => {
          renewal = undefined;
        });
    }, this.renewalSeconds * 1000);
    try {
      return await work();
    } finally {
      clearInterval(timer);
      await renewal;
    }
  }
}
