import { logFault } from '../log/log.ts';

/** Looks for due work every so often, and sooner when woken. Only one look runs at a time. */
export class Rounds {
  #looking: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #isStopped = true;
  /** A look is waiting to begin, and will see all that a further one would. */
  #isWoken = false;

  constructor(
    /** It may give the milliseconds until more is due. */
    private readonly look: () => Promise<unknown>,
    private readonly seconds: number,
  ) {}

  start(): void {
    this.#isStopped = false;
    this.wake();
  }

  /** Does nothing before `start`, as in a command that only shares the server's parts. */
  wake(): void {
    if (this.#isStopped || this.#isWoken) return;
    this.#isWoken = true;
    this.#looking = this.#looking.then(async () => {
      if (this.#isStopped) return;
      this.#isWoken = false;
      const wait = await this.look().catch(logFault);
      clearTimeout(this.#timer);
      this.#timer = setTimeout(
        () => this.wake(),
        Math.min(typeof wait === 'number' ? wait : Number.POSITIVE_INFINITY, this.seconds * 1000),
      );
    });
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await this.#looking;
    clearTimeout(this.#timer);
  }
}
