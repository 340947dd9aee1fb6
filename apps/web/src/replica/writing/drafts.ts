import type { Reference } from '@mailhouse/core/sync/operation';
import { newId, statusOf } from '../../platform/api/api.ts';
import { onPageRestored, untilCached } from '../../platform/device/page-cache.ts';
import { notify } from '../../platform/notices/notices.ts';
import { type DraftKind, navigate } from '../../platform/routes/route.ts';
import { Observable } from '../../platform/state/observable.ts';
import { STORAGE_FAILED } from '../replica.ts';
import type { StoredMail } from '../stored/stored-mail.ts';
import type { Begun } from './begin-offline.ts';
import type { DraftInHand, Keeper } from './draft-in-hand.ts';
import { type DraftRecord, DraftStore, hasWork } from './draft-store.ts';
import type { SendQueue } from './send-queue.ts';

const PATIENCE_MS = 5000;

/** The first list needs none of it. */
const loadDraftInHand = () => import('./draft-in-hand.ts');

/** Gives what frees it, or nothing if another tab has it. Without Web Locks two tabs may both save a draft. */
function lock(id: string): Promise<(() => void) | undefined> {
  return new Promise((resolve) => {
    const hold = (held: Lock | null) =>
      held ? untilCached(new Promise<void>((free) => resolve(free))) : resolve(undefined);
    const locked = navigator.locks?.request(`mailhouse.draft.${id}`, { ifAvailable: true }, hold);
    (locked ?? Promise.reject()).catch(() => resolve(() => {}));
  });
}

/** Opens a draft that is on this device, and so stops it from being sent. */
export function takeBack(draft: DraftInHand): void {
  if (draft.takeBack()) navigate({ compose: 'draft', draft: draft.record.id });
  else
    notify({ text: 'The server may have this message already. See the send queue once it answers.', isProblem: true });
}

/** The drafts that this tab is responsible for: those it has open, and those that a closed tab left unfinished. */
export class Drafts {
  /** Those that are not open and that the server does not have all of. */
  readonly waiting = new Observable<readonly DraftInHand[]>([]);
  readonly #held = new Map<string, { draft: DraftInHand; free(): void; views: number }>();
  readonly #keeper: Keeper;
  #adopting: Promise<unknown> = Promise.resolve();

  constructor(
    copyId: string | undefined,
    queue: SendQueue,
    isOffline: () => boolean,
    report: (problem: string) => void,
    private readonly stored: StoredMail,
  ) {
    this.#keeper = {
      source: stored.source,
      store: new DraftStore(copyId, () => notify({ text: STORAGE_FAILED, isProblem: true })),
      isOffline,
      conflicted: () => report('The draft was also changed elsewhere. Both versions are kept.'),
      sentBefore: (time) =>
        Promise.all(this.#inHand.map((draft) => (draft.record.sending?.since ?? time) < time && draft.flush())),
      queued: (draft, entry) => {
        void this.forget(draft);
        queue.announce(entry);
      },
      rested: (draft) => this.#review(draft),
    };
    // A cached page gives up its drafts, and another page may have changed or sent them since.
    onPageRestored(() => this.#held.size > 0 && this.#keeper.store.isDurable && location.reload());
  }

  get #inHand(): DraftInHand[] {
    return [...this.#held.values()].map(({ draft }) => draft);
  }

  /** Whether closing the page would lose anything. */
  get isAtRisk(): boolean {
    return !this.#keeper.store.isDurable && this.#inHand.some((draft) => draft.hasWork);
  }

  async flush(): Promise<void> {
    await Promise.all(this.#inHand.map((draft) => draft.flush()));
  }

  /** Those of other tabs count too. */
  async countUnsent(): Promise<number> {
    const { store } = this.#keeper;
    const others = await Promise.all((await store.ids()).map((id) => !this.#held.has(id) && store.get(id)));
    return [...others, ...this.#inHand.map(({ record }) => record)].filter((record) => record && hasWork(record))
      .length;
  }

  #hold(draft: DraftInHand, free: () => void): DraftInHand {
    this.#held.set(draft.record.id, { draft, free, views: 0 });
    return draft;
  }

  /** Runs a form, or opens a message of the draft folder. */
  async start(kind: DraftKind, message: Reference | undefined): Promise<DraftInHand> {
    const same = [...this.#held.values()].find(
      ({ draft }) => kind === 'draft' && draft.record.stored?.key === message?.key,
    );
    if (message && same) return same.draft;
    const { files = [], ...begun } = await this.#begin(kind, message);
    const draft = await this.#add({ ...begun, id: newId(), revision: 0, storedRevision: 0, uploads: [] });
    for (const { name, content } of files) draft.attach(content, name);
    return draft;
  }

  async #begin(kind: DraftKind, message: Reference | undefined): Promise<Begun> {
    const offline = async () => (await import('./begin-offline.ts')).beginOffline(this.stored, kind, message);
    const online = () =>
      kind === 'new' || !message
        ? this.stored.source.api.drafts.start.mutate({ kind: 'new' })
        : kind === 'draft'
          ? this.stored.source.api.drafts.open.query(message)
          : this.stored.source.api.drafts.start.mutate({ kind, message });
    if (this.#keeper.isOffline()) return offline();
    const asked = online().catch((error) => {
      if (statusOf(error) === undefined) return offline();
      // The server is there and the mailbox is not, as when its agent is away.
      return statusOf(error) === 503 ? offline().catch(() => Promise.reject(error)) : Promise.reject(error);
    });
    // A network that is all but gone takes minutes to say so.
    const isSlow = await Promise.race([
      asked.then(() => false),
      new Promise((slow) => setTimeout(slow, PATIENCE_MS, true)),
    ]);
    return isSlow ? offline().catch(() => asked) : asked;
  }

  async #add(record: DraftRecord): Promise<DraftInHand> {
    const { DraftInHand } = await loadDraftInHand();
    const draft = this.#hold(new DraftInHand(record, this.#keeper), (await lock(record.id)) ?? (() => {}));
    await this.#keeper.store.put(record);
    return draft;
  }

  /** A draft that is on this device, unless another tab has it. */
  resume(id: string): Promise<DraftInHand | undefined> {
    const adopted = this.#adopting.then(async () => {
      const held = this.#held.get(id);
      if (held) return held.draft;
      const { DraftInHand } = await loadDraftInHand();
      const free = await lock(id);
      const record = free && (await this.#keeper.store.get(id));
      if (record) return this.#hold(new DraftInHand(record, this.#keeper), free);
      free?.();
      return undefined;
    });
    this.#adopting = adopted.catch(() => {});
    return adopted;
  }

  /** Takes up the work of closed tabs, and tries again whatever had to wait. `spared` is about to be shown. */
  async wake(spared?: string): Promise<void> {
    const due: DraftInHand[] = [];
    for (const id of new Set([...(await this.#keeper.store.ids()), ...this.#held.keys()])) {
      const wasHeld = this.#held.has(id);
      const draft = id === spared && !wasHeld ? undefined : await this.resume(id).catch(() => undefined);
      if (draft && (!wasHeld || draft.progress.get().delay)) due.push(draft);
    }
    await Promise.all(due.map((draft) => draft.flush()));
  }

  /** Keeps a draft in hand while a view shows it. Returns what ends that. */
  show(draft: DraftInHand): () => void {
    const held = this.#held.get(draft.record.id);
    if (!held) return () => {};
    held.views++;
    this.#list();
    // An earlier page may have ended before it saved.
    if (draft.hasWork) void draft.flush();
    return () => {
      held.views--;
      void draft.flush();
    };
  }

  async forget(draft: DraftInHand): Promise<void> {
    const held = this.#held.get(draft.record.id);
    this.#held.delete(draft.record.id);
    this.#list();
    await draft.end();
    held?.free();
  }

  /** Returns what brings it back. */
  async forgetForNow(draft: DraftInHand): Promise<() => Promise<void>> {
    const { store } = this.#keeper;
    const record = { ...draft.record, id: newId() };
    const files = await Promise.all(record.uploads.map(async (id) => ({ id, file: await store.file(id) })));
    await this.forget(draft);
    return async () => {
      for (const { id, file } of files) if (file) await store.putFile(id, file);
      takeBack(await this.#add(record));
    };
  }

  #review(draft: DraftInHand): void {
    if (this.#held.get(draft.record.id)?.views !== 0) return;
    const { problem } = draft.progress.get();
    if (!draft.hasWork && !problem) void this.forget(draft);
    else if (problem) {
      const text = `A draft needs your attention. ${problem}`;
      notify({ text, isProblem: true, action: { label: 'Reopen', run: () => takeBack(draft) } });
    }
    this.#list();
  }

  #list(): void {
    const closed = [...this.#held.values()].filter(({ views }) => views === 0).map(({ draft }) => draft);
    this.waiting.set(closed.filter((draft) => draft.hasWork || draft.progress.get().problem));
  }
}
