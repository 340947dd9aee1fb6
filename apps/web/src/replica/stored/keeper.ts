import { bytesSource } from '@mailhouse/core/message/byte-source';
import { quotableText } from '@mailhouse/core/reading/quotable-text';
import { BODIES_AT_ONCE, WHOLE_BYTES } from '@mailhouse/core/sync/body';
import type { Row } from '@mailhouse/core/sync/feed';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import { accountHeaders, isRefusal } from '../../platform/api/api.ts';
import { downloadPath } from '../download-path.ts';
import type { Replica } from '../replica.ts';
import { inTime } from '../server-feed.ts';
import type { Source } from '../source.ts';
import type { BodyStore, StoredBody } from './body-store.ts';
import { amendPlan, type Plan, planKeeping, type Wish } from './keeping-plan.ts';
import type { OfflineSettings } from './offline-settings.ts';

interface Surroundings {
  source: Source;
  replica: Replica;
  store: BodyStore;
  settings(): OfflineSettings;
  opened: ReadonlyMap<string, { row: Row; at: number }>;
}

const BATCH_BYTES = 1_000_000;
/** A plan looks at every row, so it serves for several requests. */
const BATCHES_TO_A_PLAN = 8;
/** Another tab may store bodies too, and what was recent grows old, so a plan is amended only for so long. */
const AMENDED_MS = 10 * 60_000;
const SEARCHED_LENGTH = 100_000;

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

const isBig = ({ row, isWhole }: Wish) => isWhole && row.size > WHOLE_BYTES;

function takeBatch(wishes: Wish[]): Wish[] {
  let bytes = 0;
  const end = wishes.findIndex((wish, at) => {
    bytes += Math.min(wish.row.size, WHOLE_BYTES) + (isBig(wish) ? BATCH_BYTES : 0);
    return at > 0 && (at === BODIES_AT_ONCE || bytes > BATCH_BYTES);
  });
  return wishes.splice(0, end < 0 ? wishes.length : end);
}

/** Brings the stored bodies in line with the plan. */
export class Keeper {
  /** Asked for by this page. One that is still wanted is unreadable or did not fit, and asking again would not end. */
  readonly #tried = new Set<string>();
  #triedUnder = '';
  /** The last plan, if all of it was carried out. */
  #done: Plan | undefined;
  #plannedAt = 0;

  constructor(private readonly surroundings: Surroundings) {}

  /** Returns when all is stored, or the page is hidden or offline. */
  async work(): Promise<void> {
    const { replica, store } = this.surroundings;
    const nameOf = ({ row, isWhole }: Wish) => `${row.key} ${row.print} ${row.size} ${isWhole}`;
    for (;;) {
      const { mail: state, failure } = replica.snapshot.get();
      if (!state) return;
      const settings = this.surroundings.settings();
      const [done, now] = [this.#done, Date.now()];
      const mayAmend = done && this.#triedUnder === JSON.stringify(settings) && now - this.#plannedAt < AMENDED_MS;
      if (this.#triedUnder !== JSON.stringify(settings)) this.#tried.clear();
      this.#triedUnder = JSON.stringify(settings);
      this.#done = undefined;
      const opened = [...this.surroundings.opened.values()].map(({ row }) => row);
      const amended = mayAmend && amendPlan(done, { state, settings, opened, now });
      const plan = amended || planKeeping({ state, holdings: await store.holdings(), settings, opened, now });
      if (!amended) this.#plannedAt = now;
      if (plan.evict.length > 0) await store.evict(plan.evict);
      const wishes = plan.fetch.filter((wish) => !this.#tried.has(nameOf(wish)));
      if (wishes.length === 0) this.#done = plan;
      if (wishes.length === 0 || failure || document.hidden) return;
      for (let count = 0; count < BATCHES_TO_A_PLAN && wishes.length > 0; count++) {
        const batch = takeBatch(wishes);
        await this.#keep(batch, state);
        for (const wish of batch) this.#tried.add(nameOf(wish));
      }
      if (amended && wishes.length === 0) this.#done = plan;
    }
  }

  async #keep(batch: Wish[], { layout }: MailState): Promise<void> {
    const { store, opened } = this.surroundings;
    const { api, address } = this.surroundings.source;
    const referenceTo = ({ key, folder, number, epoch, fileId }: Row) => ({ key, folder, number, epoch, fileId });
    const bodies: StoredBody[] = [];
    const small = new Map(batch.filter((wish) => !isBig(wish)).map(({ row }) => [row.key, row]));
    const messages = [...small.values()].map(referenceTo);
    for (const { key, print, size, source, view } of small.size > 0
      ? await api.sync.bodies.query({ messages }, inTime())
      : []) {
      const row = small.get(key);
      if (row) bodies.push({ row: { ...row, size, print }, source: fromBase64(source), view });
    }
    for (const { row } of batch.filter(isBig)) {
      const response = await fetch(downloadPath(row), { headers: accountHeaders(address) });
      if (response.ok) bodies.push({ row, source: new Uint8Array(await response.arrayBuffer()) });
      else if (response.status !== 404) throw new Error(await response.text());
    }
    // Only the server can seal a draft's fields and find its attachments.
    for (const { row } of bodies.filter((body) => body.row.folder === layout.drafts)) {
      await api.drafts.open.query(referenceTo(row), inTime()).then(
        (draft) => store.remember(row.key, draft),
        (error) => isRefusal(error) || Promise.reject(error),
      );
    }
    await store.put(
      bodies.map((body) => ({
        body,
        text: quotableText(bytesSource(body.source)).slice(0, SEARCHED_LENGTH),
        openedAt: opened.get(body.row.key)?.at,
      })),
    );
  }
}
