import type { Draft } from '@mailhouse/core/draft/draft';
import type { Reference } from '@mailhouse/core/sync/operation';
import type { DraftKind } from '../navigation/route.ts';
import { api, asSentence, newId, sentenceOf } from '../server/api.ts';
import { Observable } from './observable.ts';

interface Progress {
  /** Undefined until the form has been run, or the stored draft read. */
  draft?: Draft;
  isBusy?: boolean;
  problem?: string;
}

const withRoomToWrite = (draft: Draft) => ({ ...draft, body: draft.body && `\n\n${draft.body}` });

/** A draft from its start until it is sent, saved or discarded. It outlives its view, so that no failure loses text. */
export class DraftInHand {
  readonly progress = new Observable<Progress>({});
  /** The copy in the draft folder. */
  stored: Reference | undefined;
  /** The text that needs no saving: what the form gave, or what is stored. */
  #safe: Draft | undefined;
  /** A send that has had no answer. Another try repeats its id, so that the message can't go twice. */
  #unanswered: { id: string; draft: Draft } | undefined;

  constructor(
    private readonly kind: DraftKind,
    private readonly message: Reference | undefined,
  ) {
    if (kind === 'draft') this.stored = message;
  }

  get isUnsaved(): boolean {
    return this.progress.get().draft !== this.#safe;
  }

  /** Runs one request at a time. A failure becomes the draft's problem, and the result undefined. */
  async #request<T>(work: () => Promise<T>): Promise<T | undefined> {
    if (this.progress.get().isBusy) return undefined;
    this.#update({ isBusy: true, problem: undefined });
    try {
      return await work();
    } catch (error) {
      this.#update({ problem: sentenceOf(error) });
      return undefined;
    } finally {
      this.#update({ isBusy: false });
    }
  }

  #update(change: Progress): void {
    this.progress.set({ ...this.progress.get(), ...change });
  }

  async start(): Promise<void> {
    const { kind, message } = this;
    if (this.progress.get().draft) return;
    await this.#request(async () => {
      if (kind === 'new' || !message) this.#safe = await api.drafts.compose.query();
      else if (kind === 'draft') this.#safe = await api.drafts.open.query(message);
      else this.#safe = withRoomToWrite(await api.drafts.reply.query({ message, group: kind === 'reply-all' }));
      this.edit(this.#safe);
    });
  }

  edit(draft: Draft): void {
    this.#update({ draft });
  }

  /** Returns whether it is stored now. */
  async save(): Promise<boolean> {
    const { draft } = this.progress.get();
    const stored = draft && (await this.#request(() => api.drafts.save.mutate({ draft, replaces: this.stored })));
    if (!stored) return false;
    this.stored = stored;
    this.#safe = draft;
    return true;
  }

  /** Returns what went wrong besides, if the message went; otherwise undefined. */
  send(): Promise<string[] | undefined> {
    const { draft } = this.progress.get();
    const answers = this.kind.startsWith('reply') ? this.message : undefined;
    return this.#request(async () => {
      if (!draft) return undefined;
      const first = this.#unanswered ?? { id: newId(), draft };
      this.#unanswered = first;
      const outcome = await api.drafts.send.mutate({ id: first.id, draft, replaces: this.stored, answers });
      this.#unanswered = undefined;
      // The outcome may be that of the first try, whose text was older.
      const isOfThisText = first.draft === draft;
      const isStored = outcome.draft !== undefined && outcome.draft.key !== this.stored?.key;
      if (isOfThisText && (isStored || outcome.status === 'sent')) this.#safe = draft;
      this.stored = outcome.draft;

      const problems = outcome.problems.map(asSentence);
      if (outcome.status === 'sent' && isOfThisText) return problems;
      if (outcome.status === 'sent')
        problems.unshift('The message has gone, but perhaps as it was at the first try. See the filed copy.');
      else if (outcome.status === 'not-sent')
        problems.push(isStored ? 'Nothing was sent; the draft is kept.' : 'Nothing was sent.');
      this.#update({ problem: problems.join(' ') });
      return undefined;
    });
  }
}
