import type { Hold } from '@mailhouse/mailbox/quota/claim';
import type { Mount, Occasion } from '@mailhouse/mailbox/values';
import { Thread } from './thread.ts';

/** A thread for each mailbox that has work of some kind in hand, kept for a while in case more comes. */
export class OwnThreads {
  readonly #threads = new Map<string, { thread: Thread; timer: NodeJS.Timeout }>();

  constructor(
    private readonly heapMegabytes: number,
    private readonly idleMs: number,
    /** Asks the thread that keeps the mailbox's index, which alone knows what room there is. */
    private readonly holdRoom: (mount: Mount, hold: Hold) => Promise<unknown>,
  ) {}

  call(mount: Mount, name: string, args: unknown[]): Promise<unknown> {
    const { id } = mount;
    let own = this.#threads.get(id);
    if (!own || own.thread.hasEnded) {
      clearInterval(own?.timer);
      const thread = this.#start();
      own = { thread, timer: setInterval(() => thread.link.isIdle && this.end(id), this.idleMs).unref() };
      this.#threads.set(id, own);
    }
    own.timer.refresh();
    return own.thread.link.call(name, [{ mount, isRepeat: false } satisfies Occasion, ...args]);
  }

  #start(): Thread {
    const holds = new Map<string, { mount: Mount; hold: Hold; asked: Promise<unknown> }>();
    return new Thread({
      heapMegabytes: this.heapMegabytes,
      answer: (_name, args) => {
        const [mount, hold] = args as [Mount, Hold];
        const asked = this.holdRoom(mount, hold);
        if (hold.bytes > 0) holds.set(hold.id, { mount, hold, asked });
        else holds.delete(hold.id);
        return asked;
      },
      // A thread that was ended has not let go of its room.
      ended: () => {
        for (const { mount, hold, asked } of holds.values()) {
          const release = () => this.holdRoom(mount, { ...hold, bytes: 0 });
          // If the other thread has gone too, so has the hold.
          asked.then(release, release).catch(() => {});
        }
      },
    });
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
