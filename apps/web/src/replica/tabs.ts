import { untilCached } from '../platform/device/page-cache.ts';

/** The pages that share one stored replica. */
export interface Tabs {
  /** Runs `work` while no other tab does. It only saves requests: the stored replica is safe without it. */
  inTurn(work: () => Promise<void>): Promise<void>;
  /** Tells the others that the stored replica has changed. */
  announce(): void;
  listen(changed: () => void): void;
}

/** A tab that keeps its turn for longer may be frozen, and loses it. */
const PATIENCE_MS = 2000;

export function browserTabs(name: string): Tabs {
  const channel = new BroadcastChannel(name);
  return {
    async inTurn(work) {
      let running: Promise<void> | undefined;
      const start = () => {
        running = work();
        return untilCached(running);
      };
      for (const options of [{ signal: AbortSignal.timeout(PATIENCE_MS) }, { steal: true }]) {
        if (!running) await navigator.locks?.request(name, options, start).catch(() => {});
      }
      return running ?? work();
    },
    announce: () => channel.postMessage(null),
    // A hidden tab catches up when it is shown.
    listen: (changed) => channel.addEventListener('message', () => document.hidden || changed()),
  };
}
