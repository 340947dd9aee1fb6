import { existsSync } from 'node:fs';
import { MailhouseError } from '@mailhouse/core/errors';
import { stampOf, statOf } from '../index/examine.ts';
import type { FileNews } from '../index/file-news.ts';
import { IndexFile, isDamage, isIndexError } from '../index/index-file.ts';
import { Mailbox } from './open-mailbox.ts';
import type { Mount } from './owner.ts';

interface Opened {
  mailbox: Promise<Mailbox>;
  profileStamp: string;
  /** Its index file has been made. */
  isReady?: boolean;
  /** The calls under way, which closing waits for. */
  calls: Set<Promise<unknown>>;
}

/** Opens a mailbox at its first use, and again after its profile or addresses changed or its index failed or went. */
export class OpenMailboxes {
  readonly #opened = new Map<string, Opened & { mount: Mount }>();
  readonly #closing = new Map<string, Promise<void>>();

  constructor(
    private readonly changed: (accountId: string, cursor?: string, news?: FileNews) => void,
    private readonly logFault: (error: unknown, accountId?: string) => void,
  ) {}

  async use<T>(mount: Mount, work: (mailbox: Mailbox) => T | Promise<T>): Promise<T> {
    this.#closeIfOutdated(mount.accountId);
    const addressesThen = this.#opened.get(mount.accountId)?.mount.extraAddresses ?? mount.extraAddresses;
    if (addressesThen.join() !== mount.extraAddresses.join()) void this.close(mount.accountId);
    const opened = this.#opened.get(mount.accountId) ?? this.#open(mount);
    const call = opened.mailbox.then(work);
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
    const { accountId } = mount;
    const listener = {
      changed: (cursor: string, news?: FileNews) => this.changed(accountId, cursor, news),
      logFault: this.logFault,
      failed: (error: unknown) => this.#giveUp(mount, opened, error),
    };
    const mailbox = Promise.resolve(this.#closing.get(accountId)).then(() => Mailbox.open(mount, listener));
    const opened: Opened & { mount: Mount } = {
      mount,
      mailbox,
      profileStamp: stampOf(statOf(mount.profile)),
      calls: new Set<Promise<unknown>>(),
    };
    this.#opened.set(accountId, opened);
    mailbox.then(
      () => {
        opened.isReady = true;
      },
      (error) => this.#giveUp(mount, opened, error, false),
    );
    return opened;
  }

  #giveUp({ accountId, index }: Mount, opened: Opened, error: unknown, announce = true): void {
    if (this.#opened.get(accountId) !== opened) return;
    if (!(error instanceof MailhouseError)) this.logFault(error, accountId);
    const closed = this.close(accountId).then(() => {
      if (isDamage(error)) IndexFile.discard(index);
    });
    this.#closing.set(accountId, closed.catch(this.logFault));
    if (announce) this.changed(accountId);
  }

  checkProfiles(): void {
    for (const accountId of [...this.#opened.keys()]) this.#closeIfOutdated(accountId);
  }

  #closeIfOutdated(accountId: string): void {
    const opened = this.#opened.get(accountId);
    if (!opened) return;
    // SQLite would go on writing to a file that has been deleted.
    const isIndexGone = opened.isReady && !existsSync(opened.mount.index);
    if (!isIndexGone && opened.profileStamp === stampOf(statOf(opened.mount.profile))) return;
    void this.close(accountId);
    this.changed(accountId);
  }

  async close(accountId: string): Promise<void> {
    const opened = this.#opened.get(accountId);
    if (opened) {
      this.#opened.delete(accountId);
      const closed = Promise.allSettled(opened.calls).then(() => opened.mailbox.then((mailbox) => mailbox.close()));
      // One that never opened has nothing to close, and its caller has had the error.
      this.#closing.set(
        accountId,
        closed.catch(() => {}),
      );
    }
    await this.#closing.get(accountId);
  }
}
