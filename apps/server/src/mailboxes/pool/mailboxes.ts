import { EventEmitter } from 'node:events';
import { Worker } from 'node:worker_threads';
import { MailhouseError } from '@mailhouse/core/errors';
import type { FileNews } from '@mailhouse/mailbox/index/file-news';
import type { Mailbox } from '@mailhouse/mailbox/opening/open-mailbox';
import type { Mount } from '@mailhouse/mailbox/opening/owner';
import { ThreadFault } from '@mailhouse/mailbox/wire/fault';
import { PARTS, type Part, type Report, type Request } from '@mailhouse/mailbox/wire/thread-messages';
import type { Peers } from '../../platform/cluster/peers.ts';
import { logFault } from '../../platform/log/log.ts';

/** A mailbox that nobody watches is closed after this long, which frees its watchers. */
const IDLE_MS = 10 * 60_000;

/** The parts of a mailbox as the request thread sees them: every method is asynchronous. */
export type RemoteMailbox = {
  [P in Part]: {
    [M in keyof Mailbox[P]]: Mailbox[P][M] extends (...args: infer A) => infer R
      ? (...args: A) => Promise<Awaited<R>>
      : never;
  };
};

/** An object whose every property is made on demand. */
const lazily = (make: (name: string) => unknown) => new Proxy({}, { get: (_, name) => make(String(name)) });

/** The request thread's way to the mailboxes, which live in a worker. */
export class Mailboxes {
  /** Emits an account's id, with the new cursor if it is known, when its mailbox changes. */
  readonly changes = new EventEmitter().setMaxListeners(0);
  readonly #waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  readonly #open = new Map<string, { mount: Mount; idleTimer: NodeJS.Timeout }>();
  #worker: Worker | undefined;
  #lastId = 0;

  constructor(
    private readonly workerScript: URL,
    private readonly peers: Peers,
  ) {}

  /** Loads the thread ahead of the first request, which would otherwise wait for it. */
  start(): void {
    this.#worker ??= this.#start();
  }

  /** Wakes the account's subscriptions, on every server, for a change in the database. */
  announce(accountId: string): void {
    this.changes.emit(accountId);
    this.peers.tell('account', accountId);
  }

  /** Takes another server's news. A mailbox that is closed looks at everything when it opens. */
  hear(accountId: string, news: FileNews): void {
    const mount = this.#open.get(accountId)?.mount;
    if (mount) this.#request(mount, { part: 'sync', method: 'hear', args: [news] }).catch(logFault);
  }

  recheck(): void {
    for (const accountId of this.#open.keys()) this.hear(accountId, 'all');
  }

  of(mount: Mount): RemoteMailbox {
    const caller = (part: Part) => (method: string) => {
      return (...args: unknown[]) => {
        this.#keepOpen(mount);
        return this.#request(mount, { part, method, args });
      };
    };
    return Object.fromEntries(PARTS.map((part) => [part, lazily(caller(part))])) as RemoteMailbox;
  }

  #request(mount: Mount, call: Request['call']): Promise<unknown> {
    const request: Request = { id: ++this.#lastId, mount, call };
    this.#worker ??= this.#start();
    this.#worker.postMessage(request);
    return new Promise((resolve, reject) => this.#waiting.set(request.id, { resolve, reject }));
  }

  #start(): Worker {
    return new Worker(this.workerScript, { resourceLimits: { maxYoungGenerationSizeMb: 12 } })
      .on('message', (report: Report) => this.#receive(report))
      .on('error', logFault)
      .on('exit', () => {
        this.#worker = undefined;
        for (const { reject } of this.#waiting.values()) reject(new Error('the mailbox thread stopped'));
        this.#waiting.clear();
        for (const accountId of this.#open.keys()) this.changes.emit(accountId);
      });
  }

  #receive(report: Report): void {
    if (report.type === 'changed') {
      this.changes.emit(report.accountId, report.cursor);
      if (report.news) this.peers.tell('files', report.accountId, report.news);
      return;
    }
    const waiter = this.#waiting.get(report.id);
    this.#waiting.delete(report.id);
    if (report.type === 'result') waiter?.resolve(report.value);
    else {
      const cause = new ThreadFault(report.fault);
      waiter?.reject(report.kind ? new MailhouseError(report.kind, report.message, { cause }) : cause);
    }
  }

  #keepOpen(mount: Mount): void {
    const { accountId } = mount;
    clearTimeout(this.#open.get(accountId)?.idleTimer);
    const idleTimer = setTimeout(() => {
      if (this.changes.listenerCount(accountId) > 0) this.#keepOpen(mount);
      else this.close(accountId).catch(logFault);
    }, IDLE_MS).unref();
    this.#open.set(accountId, { mount, idleTimer });
  }

  async close(accountId: string): Promise<void> {
    const open = this.#open.get(accountId);
    if (!open) return;
    clearTimeout(open.idleTimer);
    this.#open.delete(accountId);
    await this.#request(open.mount, 'close');
  }

  /** Lets the work in hand finish. */
  async stop(): Promise<void> {
    await Promise.allSettled([...this.#open.keys()].map((accountId) => this.close(accountId)));
    await this.#worker?.terminate();
  }
}
