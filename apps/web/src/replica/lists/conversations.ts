import { inReadingOrder, withoutCopies } from '@mailhouse/core/conversations/grouping';
import { limits } from '@mailhouse/core/limits';
import type { Row } from '@mailhouse/core/sync/feed';
import type { MailState } from '@mailhouse/core/sync/mail-state';
import type { Replica } from '../replica.ts';
import { Threads, threadOf } from './threads.ts';

type FindPlaces = (
  threads: number[],
  folder: string,
) => Promise<{ places: { folder: string; number: number }[]; remaining: number }>;

/** Rows on the screen, and rows that may soon be, whose conversations are asked about along with theirs. */
interface Sight {
  rows: readonly Row[];
  near?(): readonly Row[];
}

const AGAIN_MS = 3000;
const MOST_THREADS = 500;

/**
 * The conversations in the replica. Those on the screen are made whole: the server is asked once where their messages
 * lie, the rows that are lacking are fetched, and from then on the feed brings whatever joins or leaves them.
 */
export class Conversations {
  readonly threads = new Threads();
  readonly #sights = new Map<'list' | 'reader', Sight>();
  readonly #whole = new Set<number>();
  #state: MailState | undefined;
  #isAsking = false;

  constructor(
    private readonly replica: Replica,
    private readonly findPlaces: FindPlaces,
  ) {
    replica.snapshot.subscribe(() => void this.#complete());
  }

  /** The messages before and after one, in reading order. */
  around(state: MailState, row: Row): { earlier: Row[]; later: Row[] } {
    const members = this.threads.membersOf(state, row);
    const isHere = ({ folder }: Row) => Number(folder === row.folder);
    const rows = inReadingOrder(
      withoutCopies(members.sort((a, b) => isHere(b) - isHere(a)))
        .slice(0, limits.conversationMessages)
        .sort((a, b) => a.number - b.number),
    );
    const at = rows.indexOf(row);
    return { earlier: rows.slice(0, at), later: rows.slice(at + 1) };
  }

  show(where: 'list' | 'reader', sight: Sight): void {
    this.#sights.set(where, sight);
    void this.#complete();
  }

  async #complete(): Promise<void> {
    const { mail: state, failure } = this.replica.snapshot.get();
    if (!state || failure || this.#isAsking) return;
    if (this.#state && mayHaveMissedRows(this.#state, state)) this.#whole.clear();
    this.#state = state;
    const unknownOf = (rows: readonly Row[]) =>
      rows.flatMap((row) => threadOf(row) ?? []).filter((thread) => !this.#whole.has(thread));
    const sight = [...this.#sights.values()].find(({ rows }) => unknownOf(rows).length > 0);
    if (!sight?.rows[0] || holdsEveryRow(state)) return;

    const threads = [...new Set(unknownOf([...sight.rows, ...(sight.near?.() ?? [])]))].slice(0, MOST_THREADS);
    this.#isAsking = true;
    const answer = await this.findPlaces(threads, sight.rows[0].folder).catch(() => undefined);
    if (answer && (await this.replica.fetch(answer.places)) && answer.remaining === 0) {
      for (const thread of threads) this.#whole.add(thread);
    } else await new Promise((resolve) => setTimeout(resolve, AGAIN_MS));
    this.#isAsking = false;
    await this.#complete();
  }
}

export const holdsEveryRow = ({ folders, listings }: MailState) =>
  [...folders.values()].every(({ name, total }) => (listings.get(name)?.rows.size ?? 0) === total);

/** The feed tells nothing of a folder that is not held, and drops the rows of one that has changed too much. */
function mayHaveMissedRows(before: MailState, after: MailState): boolean {
  for (const { name, total } of after.folders.values()) {
    const [older, newer] = [before.listings.get(name), after.listings.get(name)];
    if (older ? older.rows.lineage !== newer?.rows.lineage : total !== before.folders.get(name)?.total) return true;
  }
  return false;
}
