import type { IndexFile } from './index-file.ts';

/** A scrub rewrites all the words, so the wait for it grows with the index: 7.5 seconds a megabyte. */
const WAIT_MS_PER_PAGE = 30;
const LONGEST_WAIT_MS = 3600 * 1000;
const PAGES_AT_ONCE = 32;

/**
 * Takes what deleted messages said off the disk. FTS5 only marks their words, until it merges the segments that hold
 * them, and the write-ahead log keeps old pages until it is emptied.
 */
export class Scrubbing {
  #state: 'idle' | 'waiting' | 'due' | 'merging' | 'merging, and due again' = 'idle';
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly file: IndexFile,
    private readonly onDue: () => void,
  ) {
    const owed = file.get<{ dueAt: number }>('SELECT dueAt FROM scrub');
    if (owed) this.#waitUntil(owed.dueAt);
  }

  #waitUntil(dueAt: number): void {
    this.#state = 'waiting';
    const wait = Math.min(Math.max(0, dueAt - Date.now()), LONGEST_WAIT_MS);
    this.#timer = setTimeout(() => {
      this.#state = 'due';
      this.onDue();
    }, wait).unref();
  }

  request(): void {
    if (this.#state === 'merging') this.#state = 'merging, and due again';
    if (this.#state !== 'idle') return;
    const pages = this.file.get<{ page_count: number }>('PRAGMA page_count')?.page_count ?? 0;
    const dueAt = Date.now() + Math.min(pages * WAIT_MS_PER_PAGE, LONGEST_WAIT_MS);
    this.file.run('INSERT INTO scrub VALUES (?)', dueAt);
    this.#waitUntil(dueAt);
  }

  get hasWork(): boolean {
    return this.#state !== 'idle' && this.#state !== 'waiting';
  }

  workUntil(deadline: number): void {
    const changes = () => this.file.get<{ count: number }>('SELECT total_changes() AS count')?.count ?? 0;
    while (this.hasWork) {
      const before = changes();
      // A negative number starts a merge of all the segments, and a positive one goes on with it.
      const pages = this.#state === 'due' ? -PAGES_AT_ONCE : PAGES_AT_ONCE;
      if (this.#state === 'due') this.#state = 'merging';
      this.file.run(`INSERT INTO words (words, rank) VALUES ('merge', ${pages})`);
      if (changes() - before < 2) this.#finish();
      if (performance.now() >= deadline) return;
    }
  }

  #finish(): void {
    const isDueAgain = this.#state !== 'merging';
    this.#state = 'idle';
    this.file.run('DELETE FROM scrub');
    this.file.emptyLogAtCommit();
    if (isDueAgain) this.request();
  }

  close(): void {
    clearTimeout(this.#timer);
  }
}
