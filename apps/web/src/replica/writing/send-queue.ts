import type { Entry } from '@mailhouse/server/jobs/outbox/entry';
import { type Api, sentenceOf } from '../../platform/api/api.ts';
import { notify } from '../../platform/notices/notices.ts';
import { navigate } from '../../platform/routes/route.ts';
import { Observable } from '../../platform/state/observable.ts';
import { longDate } from '../../platform/text/dates.ts';

/** The longest time to undo. An entry that is due later was scheduled. */
const UNDO_MS = 300_000;

export const needsAttention = ({ state }: Entry) => state !== 'waiting' && state !== 'sending';

export const editEntry = ({ draft }: Entry) => navigate({ folder: draft.folder, message: draft.key, compose: 'draft' });

/** The server's outbox as this tab knows it. */
export class SendQueue {
  readonly entries = new Observable<readonly Entry[]>([]);
  /** Sent from this tab, which therefore says when they have gone. */
  readonly #awaited = new Set<string>();
  #requests = 0;

  constructor(private readonly api: Api) {}

  async refresh(): Promise<void> {
    const request = ++this.#requests;
    const awaited = [...this.#awaited];
    // The replica tells of a server that can't be reached.
    const entries = await this.api.outbox.list.query().catch(() => undefined);
    if (!entries || request !== this.#requests) return;
    this.entries.set(entries);
    for (const id of awaited) {
      const entry = entries.find((each) => each.id === id);
      if (entry && !needsAttention(entry) && !(entry.state === 'waiting' && entry.attempts > 0)) continue;
      this.#awaited.delete(id);
      const action = { label: 'Show', run: () => navigate({ view: 'queue' }) };
      if (!entry) notify({ text: 'Sent.' });
      else if (entry.state === 'waiting') notify({ text: 'Not sent yet. The server will try again.', action });
      else notify({ text: `Sending “${entry.subject}” ran into a problem.`, action });
    }
  }

  announce(entry: Entry): void {
    const wait = entry.dueAt - Date.now();
    const action = { label: 'Undo', run: () => void this.takeBack(entry).then((isBack) => isBack && editEntry(entry)) };
    if (wait > UNDO_MS) notify({ text: `Scheduled for ${longDate(entry.dueAt / 1000)}.`, action });
    else {
      this.#awaited.add(entry.id);
      // It stays until news of the outcome replaces it.
      notify({ text: 'Sending…', action: wait > 500 ? action : undefined, shownMs: UNDO_MS });
    }
    void this.refresh();
  }

  /** Returns whether it was in time. */
  async takeBack(entry: Entry): Promise<boolean> {
    const wasAwaited = this.#awaited.delete(entry.id);
    const now = await this.act('cancel', entry);
    if (now?.state === 'cancelled') return true;
    if (wasAwaited) this.#awaited.add(entry.id);
    if (now) notify({ text: 'It is too late to take the message back.', isProblem: true });
    return false;
  }

  async act(action: 'cancel' | 'sendNow' | 'confirm' | 'dismiss', { id }: Entry): Promise<Entry | undefined> {
    try {
      const entry = await this.api.outbox[action].mutate({ id });
      if (action === 'sendNow') this.#awaited.add(id);
      await this.refresh();
      return entry;
    } catch (error) {
      notify({ text: sentenceOf(error), isProblem: true });
      return undefined;
    }
  }
}
