import type { Mount, Occasion } from '@mailhouse/mailbox/values';
import { Thread } from './thread.ts';

/** A thread for each mailbox that has work of some kind in hand, kept for a while in case more comes. */
export class OwnThreads {
  readonly #threads = new Map<string, { thread: Thread; timer: NodeJS.Timeout }>();

  constructor(
    private readonly heapMegabytes: number,
    private readonly idleMs: number,
  ) {}

  call(mount: Mount, name: string, args: unknown[]): Promise<unknown> {
    const { id } = mount;
    let own = this.#threads.get(id);
    if (!own || own.thread.hasEnded) {
      clearInterval(own?.timer);
      const thread = new Thread({ heapMegabytes: this.heapMegabytes });
      own = { thread, timer: setInterval(() => thread.link.isIdle && this.end(id), this.idleMs).unref() };
      this.#threads.set(id, own);
    }
    own.timer.refresh();
    return own.thread.link.call(name, [{ mount, isRepeat: false } satisfies Occasion, ...args]);
  }

  async end(id: string): Promise<void> {
    const own = this.#threads.get(id);
    this.#threads.delete(id);
    clearInterval(own?.timer);
    await own?.thread.end();
  }

  async stop(): Promise<void> {
    await Promise.all([...this.#threads.keys()].map((id) => this.end(id)));
  }
}
