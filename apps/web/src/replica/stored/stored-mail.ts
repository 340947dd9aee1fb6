import { isOtherMessage, isUpToDate } from '@mailhouse/core/sync/body';
import type { Row } from '@mailhouse/core/sync/feed';
import { followRow } from '@mailhouse/core/sync/mail-state';
import type { Reference } from '@mailhouse/core/sync/operation';
import { StatusError, statusOf } from '../../platform/api/api.ts';
import { untilCached } from '../../platform/device/page-cache.ts';
import { notify } from '../../platform/notices/notices.ts';
import type { KnownForms } from '../forms.ts';
import { type Replica, STORAGE_FAILED } from '../replica.ts';
import type { Source } from '../source.ts';
import { BodyStore } from './body-store.ts';
import type { Keeper } from './keeper.ts';
import { depthFor, type OfflineSettings, readOfflineSettings, writeOfflineSettings } from './offline-settings.ts';

/** Changes to the replica within this time lead to one look at what to store. */
const PAUSE_MS = 1000;
const KIT_FRESH_MS = 5 * 60_000;
const TEXTS_AT_ONCE = 500;
const SUGGESTIONS = 8;

/** The messages on this device, and the answers of the server that writing needs. Without `keepsMail` there are none. */
export class StoredMail {
  readonly store: BodyStore | undefined;
  settings: OfflineSettings;
  readonly #opened = new Map<string, { row: Row; at: number }>();
  #keeper: Keeper | undefined;
  #state: 'idle' | 'due' | 'working' | 'working-and-due' | 'full' = 'idle';
  #kitAt = 0;

  constructor(
    readonly source: Source,
    keepsMail: boolean,
    private readonly replica: Replica,
    private readonly forms: KnownForms,
  ) {
    this.store = keepsMail ? new BodyStore(source.copyId) : undefined;
    this.settings = readOfflineSettings(source.copyId);
    window.addEventListener('storage', () => {
      this.settings = readOfflineSettings(source.copyId);
    });
    replica.snapshot.subscribe(() => this.#keepSoon());
  }

  depthOf(folder: string): number {
    return depthFor(this.settings, folder);
  }

  changeSettings(change: Partial<OfflineSettings>): void {
    this.settings = { ...this.settings, ...change };
    writeOfflineSettings(this.source.copyId, this.settings);
    if (this.#state === 'full') this.#state = 'idle';
    this.replica.wake();
    this.#keepSoon();
  }

  #keepSoon(): void {
    const { store } = this;
    if (this.#state === 'working') this.#state = 'working-and-due';
    if (!store || this.#state !== 'idle') return;
    this.#state = 'due';
    setTimeout(() => void this.#round(store), PAUSE_MS);
  }

  async #round(store: BodyStore): Promise<void> {
    this.#state = 'working';
    // One tab at a time fetches. A hidden one stops at its next plan, and gives way.
    const name = `mailhouse.bodies.${this.source.copyId}`;
    const keep = () => this.#keep(store);
    const isFull = await (
      navigator.locks?.request(name, { ifAvailable: true }, (lock) =>
        lock ? untilCached(keep()) : this.#keepSoon(),
      ) ?? keep()
    ).then(
      () => false,
      // Any other failure is the network's, and the replica's next success starts another round.
      (error) => error instanceof DOMException && ['QuotaExceededError', 'SecurityError'].includes(error.name),
    );
    this.#endRound(isFull);
  }

  #endRound(isFull: boolean): void {
    const isDue = this.#state === 'working-and-due';
    this.#state = isFull ? 'full' : 'idle';
    if (isFull) notify({ text: STORAGE_FAILED, isProblem: true });
    if (isDue && !document.hidden) this.#keepSoon();
  }

  async #keep(store: BodyStore): Promise<void> {
    if (!this.replica.snapshot.get().failure && Date.now() - this.#kitAt > KIT_FRESH_MS) await this.refreshKit();
    const { Keeper } = await import('./keeper.ts');
    this.#keeper ??= new Keeper({
      source: this.source,
      replica: this.replica,
      store,
      settings: () => this.settings,
      opened: this.#opened,
    });
    await this.#keeper.work();
  }

  /** Stores what starting a draft and the form studio need. */
  async refreshKit(): Promise<void> {
    if (!this.store) return;
    this.#kitAt = Date.now();
    await this.forms.load().catch(() => {});
    const answers = await Promise.all([
      this.source.api.drafts.kit.query(),
      this.source.api.preferences.get.query(),
    ]).catch((error) => {
      if (statusOf(error) === undefined) this.#kitAt = 0;
    });
    if (answers)
      await Promise.all([this.store.remember('kit', answers[0]), this.store.remember('preferences', answers[1])]);
  }

  recall<T>(name: string): Promise<T | undefined> | undefined {
    return this.store?.recall<T>(name).catch(() => undefined);
  }

  /** From this device if its copy is up to date, or the server can't be reached. */
  async open(message: Reference) {
    const local = await this.read(message);
    const fallBack = (error: unknown) => {
      if (statusOf(error) !== undefined) throw error;
      if (local) return local.opened;
      throw new StatusError(503, 'It is not on this device, and the server can’t be reached.');
    };
    return local?.isCurrent ? local.opened : await this.source.api.messages.view.query(message).catch(fallBack);
  }

  noteOpened(row: Row): void {
    this.#opened.delete(row.key);
    this.#opened.set(row.key, { row, at: Date.now() });
    this.store?.markOpened(row.key, Date.now()).catch(() => {});
    this.#keepSoon();
  }

  /** Every row that the replica holds. */
  rows(): Row[] {
    return [...(this.replica.snapshot.get().mail?.listings.values() ?? [])].flatMap(({ rows }) => rows.values());
  }

  /** `isCurrent`: the replica lists the message just as it is stored, so the server has nothing to add. */
  async read(message: Reference) {
    const { key } = message;
    try {
      const body = await this.store?.body(key);
      if (!body) return undefined;
      const state = this.replica.snapshot.get().mail;
      const listed = state && followRow(state, message);
      if (isOtherMessage(body.row, listed ?? message)) return undefined;
      const view = body.view ?? (await import('./view-source.ts')).viewSource(body.source);
      return {
        opened: { view, row: listed ?? body.row },
        isCurrent: listed !== undefined && isUpToDate(body.row, listed),
      };
    } catch {
      // The server may still have it.
      return undefined;
    }
  }

  /** Addresses for a draft, from the stored rows. */
  suggest(typed: string): { text: string }[] {
    const people = this.rows().flatMap(({ from, to, isOwn }) => (isOwn ? to : (from ?? [])));
    const texts = new Set(
      people.map(({ name, address }) => (/^[\p{L} -]+$/u.test(name) ? `${name} <${address}>` : address)),
    );
    const matching = [...texts].filter((text) => text.toLowerCase().includes(typed.toLowerCase()));
    return matching.slice(0, SUGGESTIONS).map((text) => ({ text }));
  }

  /** The newest first. `text` is that of the body where one is stored, and else the row's first words. */
  async search(matches: (row: Row, text: string) => boolean): Promise<Row[]> {
    const rows = this.rows();
    const found: Row[] = [];
    for (let start = 0; start < rows.length; start += TEXTS_AT_ONCE) {
      const some = rows.slice(start, start + TEXTS_AT_ONCE);
      const texts = await this.store?.texts(some).catch(() => undefined);
      found.push(...some.filter((row, at) => matches(row, texts?.[at] ?? row.snippet)));
    }
    return found.sort((a, b) => b.date - a.date);
  }
}
