import { MailhouseError } from '@mailhouse/core/errors';
import type { Mailbox } from '@mailhouse/mailbox/mailbox';
import type { Hold } from '@mailhouse/mailbox/quota/claim';
import type { FileNews, Mount } from '@mailhouse/mailbox/values';
import { logFault } from '../../platform/log/log.ts';
import type { Settings } from '../../platform/settings/settings.ts';
import { OwnThreads } from './own-threads.ts';
import { SharedThreads } from './shared-threads.ts';
import { ThreadDied } from './thread.ts';
import { type Change, HOLD_ROOM } from './thread-news.ts';

/** A mailbox that nobody watches is closed after this long, which frees its watchers. */
const IDLE_MS = 10 * 60_000;
const COMMAND_HEAP_MIB = 512;

/** These need no index, and may take long or read a stream that can't be read twice. */
const TRANSFERS: ReadonlySet<string> = new Set<keyof Mailbox>([
  'storeAttachment',
  'importFiles',
  'exportFolder',
  'exportTree',
  'snapshot',
  'check',
]);

export type PoolSettings = Pick<Settings, 'cache' | 'workers' | 'workerMegabytes' | 'commandSeconds'>;

interface Listener {
  changed(change: Change): void;
  isWatched(id: string): boolean;
}

/** Runs the calls of the mailboxes that this process can reach, each on the thread that suits it. */
export class Pool {
  readonly #shared: SharedThreads;
  readonly #transfers: OwnThreads;
  /** Apart from the transfers, because a command line is ended at a deadline. */
  readonly #commands: OwnThreads;
  readonly #commanding = new Set<string>();
  /** One for each mailbox that may be open. */
  readonly #idleTimers = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly settings: PoolSettings,
    private readonly listener: Listener,
  ) {
    this.#shared = new SharedThreads(settings, listener.changed);
    const holdRoom = (mount: Mount, hold: Hold) => this.call(mount, HOLD_ROOM, [hold]);
    this.#transfers = new OwnThreads(settings.workerMegabytes, 5000, holdRoom);
    this.#commands = new OwnThreads(COMMAND_HEAP_MIB, 2 * 60_000, holdRoom);
  }

  start(): void {
    this.#shared.start();
  }

  call(mount: Mount, name: string, args: unknown[]): Promise<unknown> {
    if (name === 'runLine') return this.#runLine(mount, args);
    if (TRANSFERS.has(name)) return this.#transfers.call(mount, name, args);
    this.#keepOpen(mount.id);
    return this.#shared.call(mount, name, args);
  }

  async #runLine(mount: Mount, args: unknown[]): Promise<unknown> {
    const { id } = mount;
    const { commandSeconds } = this.settings;
    if (this.#commanding.has(id)) throw new MailhouseError('system', 'Another command of yours is still running.');
    this.#commanding.add(id);
    let limit: string | undefined;
    const deadline = setTimeout(() => {
      limit = `${commandSeconds} s (MAILHOUSE_COMMAND_SECONDS)`;
      void this.#commands.end(id);
    }, commandSeconds * 1000);
    try {
      return await this.#commands.call(mount, 'runLine', args);
    } catch (error) {
      if (error instanceof ThreadDied && error.isOutOfMemory) limit = `${COMMAND_HEAP_MIB} MiB of memory`;
      if (!limit) throw error;
      throw new MailhouseError('limit', `The command was stopped at the limit of ${limit}. A part of it may be done.`);
    } finally {
      clearTimeout(deadline);
      this.#commanding.delete(id);
    }
  }

  /** Passes on another server's news. */
  hear(id: string, news: FileNews): void {
    this.#shared.hear(id, news).catch(logFault);
  }

  recheck(): void {
    for (const id of this.#idleTimers.keys()) this.hear(id, 'all');
  }

  #keepOpen(id: string): void {
    if (this.#idleTimers.get(id)?.refresh()) return;
    const closeIfIdle = () => (this.listener.isWatched(id) ? this.#keepOpen(id) : this.close(id).catch(logFault));
    this.#idleTimers.set(id, setTimeout(closeIfIdle, IDLE_MS).unref());
  }

  /** Lets the work on its index finish. */
  close(id: string): Promise<void> {
    clearTimeout(this.#idleTimers.get(id));
    this.#idleTimers.delete(id);
    return this.#shared.close(id, () => this.#idleTimers.has(id));
  }

  async stop(): Promise<void> {
    await Promise.allSettled([...this.#idleTimers.keys()].map((id) => this.close(id)));
    // These first, as they let go of their room through a shared thread.
    await Promise.all([this.#transfers.stop(), this.#commands.stop()]);
    await this.#shared.stop();
  }
}
