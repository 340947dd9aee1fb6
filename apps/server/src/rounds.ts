import { logFault } from './monitoring/log.ts';

/** Looks for due work every so often, and sooner when woken. Only one look runs at a time. */
export class Rounds {
  #looking: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #isStopped = true;

  constructor(
    private readonly look: () => Promise<void>,
    private readonly seconds: number,
  ) {}

  start(): void {
    this.#isStopped = false;
    this.wake();
  }

  /** Does nothing before `start`, as in a command that only shares the server's parts. */
  wake(): void {
    this.#looking = this.#looking.then(async () => {
      if (this.#isStopped) return;
      await this.look().catch(logFault);
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.wake(), this.seconds * 1000);
    });
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await this.#looking;
    clearTimeout(this.#timer);
  }
}
