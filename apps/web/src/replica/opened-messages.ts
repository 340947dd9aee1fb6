import type { Key } from '@mailhouse/core/message/key';
import { isUpToDate, WHOLE_BYTES } from '@mailhouse/core/sync/body';
import type { Row } from '@mailhouse/core/sync/feed';
import type { Reference } from '@mailhouse/core/sync/operation';
import type { api } from '../platform/api/api.ts';
import { Observable } from '../platform/state/observable.ts';
import type { StoredMail } from './stored/stored-mail.ts';

export type OpenedMessage = Awaited<ReturnType<typeof api.messages.view.query>>;

const KEPT_MESSAGES = 40;
/** The text is drawn before the device's store hears that it was read. */
const NOTE_AFTER_MS = 200;

/** The parsed messages that were read lately, or are likely to be read next. */
export class OpenedMessages {
  /** The row of the message that was read last, which may lie beyond those that the replica holds. */
  readonly last = new Observable<Row | undefined>(undefined);
  /** The message that was read ahead last. The reader follows this, to get its HTML ready too. */
  readonly ahead = new Observable<OpenedMessage | undefined>(undefined);
  readonly #kept = new Map<Key, OpenedMessage>();
  readonly #coming = new Map<Key, Promise<OpenedMessage | undefined>>();

  constructor(private readonly stored: StoredMail) {}

  get(key: Key): OpenedMessage | undefined {
    return this.#kept.get(key);
  }

  /** Reads a message anew, unless that has just been begun for it. */
  async open(message: Reference): Promise<OpenedMessage> {
    const { row, view } = (await this.#coming.get(message.key)) ?? (await this.stored.open(message));
    const kept = this.get(message.key);
    // The same bytes keep their view, so that the reader has nothing to draw again.
    const opened = { row, view: row.print !== undefined && kept?.row.print === row.print ? kept.view : view };
    this.#keep(message.key, opened);
    return opened;
  }

  noteShown(row: Row): void {
    this.last.set(row);
    setTimeout(() => this.stored.noteOpened(row), NOTE_AFTER_MS);
  }

  /** Gets a small stored message ready for `get`. It does not count as read, and the server is not asked. */
  async readAhead(row: Row): Promise<void> {
    if (row.size > WHOLE_BYTES || this.#coming.has(row.key)) return;
    let opened = this.get(row.key);
    if (!opened || !isUpToDate(opened.row, row)) {
      const coming = this.stored.read(row).then((local) => (local?.isCurrent ? local.opened : undefined));
      this.#coming.set(row.key, coming);
      opened = await coming.finally(() => this.#coming.delete(row.key));
    }
    if (!opened) return;
    this.#keep(row.key, opened);
    this.ahead.set(opened);
  }

  #keep(key: Key, opened: OpenedMessage): void {
    this.#kept.delete(key);
    this.#kept.set(key, opened);
    for (const old of [...this.#kept.keys()].slice(0, -KEPT_MESSAGES)) this.#kept.delete(old);
  }
}
