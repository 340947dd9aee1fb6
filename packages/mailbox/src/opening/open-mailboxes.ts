import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { MailhouseError } from '@mailhouse/core/errors';
import type { FileNews } from '../index/file-news.ts';
import { IndexFile, isDamage, isIndexError } from '../index/index-file.ts';
import { stampOf, statOf } from '../index/stamp.ts';
import { OpenMailbox } from './open-mailbox.ts';
import type { Mount } from './owner.ts';

interface Opened {
  /** That of the latest call. */
  mount: Mount;
  mailbox: Promise<OpenMailbox>;
  profileStamp: string;
  /** Once its index file has been made. */
  ready?: OpenMailbox;
  /** The calls under way, which closing waits for. */
  calls: Set<Promise<unknown>>;
}

function suits({ mount: before, ready }: Opened, mount: Mount): boolean {
  if (before.extraAddresses.join() !== mount.extraAddresses.join()) return false;
  return ready ? ready.hasLayoutFor(mount) : isDeepStrictEqual(before.roles?.chosen, mount.roles?.chosen);
}

/** Opens a mailbox at its first use, and again after its profile, addresses or roles changed or its index failed or went. */
export class OpenMailboxes {
  readonly #opened = new Map<string, Opened>();
  readonly #closing = new Map<string, Promise<void>>();

  constructor(
    private readonly changed: (id: string, cursor?: string, news?: FileNews) => void,
    private readonly logFault: (error: unknown, id?: string) => void,
  ) {}

  async use<T>(mount: Mount, work: (mailbox: OpenMailbox) => T | Promise<T>): Promise<T> {
    this.#closeIfOutdated(mount.id);
    const known = this.#opened.get(mount.id);
    if (known && !suits(known, mount)) void this.close(mount.id);
    const opened = this.#opened.get(mount.id) ?? this.#open(mount);
    opened.mount = mount;
    const call = opened.mailbox.then((mailbox) => {
      mailbox.room.quotaBytes = mount.quotaBytes;
      return work(mailbox);
    });
    opened.calls.add(call);
    try {
      return await call;
    } catch (error) {
      if (!isIndexError(error)) throw error;
      this.#giveUp(mount, opened, error);
      throw new MailhouseError('system', `The mailbox index could not be used: ${error.message}. No mail is affected.`);
    } finally {
      opened.calls.delete(call);
    }
  }

  #open(mount: Mount): Opened {
    const { id } = mount;
    const listener = {
      changed: (cursor: string, news?: FileNews) => this.changed(id, cursor, news),
      logFault: this.logFault,
      failed: (error: unknown) => this.#giveUp(mount, opened, error),
    };
    const mailbox = Promise.resolve(this.#closing.get(id)).then(() => OpenMailbox.open(mount, listener));
    const opened: Opened = {
      mount,
      mailbox,
      profileStamp: stampOf(statOf(mount.profile)),
      calls: new Set<Promise<unknown>>(),
    };
    this.#opened.set(id, opened);
    mailbox.then(
      (ready) => {
        opened.ready = ready;
      },
      (error) => this.#giveUp(mount, opened, error, false),
    );
    return opened;
  }

  #giveUp({ id, index }: Mount, opened: Opened, error: unknown, announce = true): void {
    if (this.#opened.get(id) !== opened) return;
    if (!(error instanceof MailhouseError)) this.logFault(error, id);
    const closed = this.close(id).then(() => {
      if (isDamage(error)) IndexFile.discard(index);
    });
    this.#closing.set(id, closed.catch(this.logFault));
    if (announce) this.changed(id);
  }

  /** Takes another server's news. A mailbox that is closed looks at everything when it opens. */
  async hear(id: string, news: FileNews): Promise<void> {
    const mount = this.#opened.get(id)?.mount;
    if (mount) await this.use(mount, ({ sync }) => sync.hear(news));
  }

  checkProfiles(): void {
    for (const id of [...this.#opened.keys()]) this.#closeIfOutdated(id);
  }

  #closeIfOutdated(id: string): void {
    const opened = this.#opened.get(id);
    if (!opened) return;
    // SQLite would go on writing to a file that has been deleted.
    const isIndexGone = opened.ready && !existsSync(opened.mount.index);
    if (!isIndexGone && opened.profileStamp === stampOf(statOf(opened.mount.profile))) return;
    void this.close(id);
    this.changed(id);
  }

  async close(id: string): Promise<void> {
    const opened = this.#opened.get(id);
    if (opened) {
      this.#opened.delete(id);
      const closed = Promise.allSettled(opened.calls).then(() => opened.mailbox.then((mailbox) => mailbox.close()));
      // One that never opened has nothing to close, and its caller has had the error.
      this.#closing.set(
        id,
        closed.catch(() => {}),
      );
    }
    await this.#closing.get(id);
  }
}
