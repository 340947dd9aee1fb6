import { idsOf } from '@mailhouse/core/conversations/kinship';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Summary } from '@mailhouse/core/message/summary';
import type { Envelope } from '@mailhouse/core/reading/envelope';
import { FIELDS, type SearchedText } from '@mailhouse/core/search/query';
import { indexedColumns, searchedTextSteps } from '@mailhouse/core/search/searched-text';
import { senderOrder, subjectOrder } from '@mailhouse/core/sorting/list-order';
import type { Steps } from '@mailhouse/core/steps';
import type { MessageFile } from '@mailhouse/store/message-file';
import type { Tree } from '@mailhouse/store/tree';
import { guarded } from '../reading/parse-guard.ts';
import { Correspondents } from './correspondents.ts';
import { type Located, openVerified, type Place } from './examine.ts';
import type { IndexFile } from './index-file.ts';
import { Scrubbing } from './scrubbing.ts';
import { Threads } from './threads.ts';

/** The state of a content's text. One whose file could not be read waits until the file is seen again. */
const PENDING = 0;
const INDEXED = 1;
const WAITING = 2;
const MOST_COPIES = 16;
const BATCH = 1000;
const ERASED_AT_ONCE = 50;
const INSERT_WORDS = `INSERT INTO words (rowid, "${FIELDS.join('", "')}") VALUES (?, ?, ?, ?, ?, ?, ?)`;

/**
 * What the index knows of a message wherever it lies: its conversation, its sort keys, its people and its words.
 * Files with one print share it, and it outlasts a refile or a pack, so that those read no text again. No id is used
 * twice, so whatever is remembered by id stays true.
 */
export class Contents {
  /** Moves whenever a text is indexed. */
  revision = 0;
  readonly correspondents: Correspondents;
  readonly #threads: Threads;
  readonly #scrubbing: Scrubbing;
  #hasUnindexed = true;
  #hasReleased = true;
  /** Pending ids, the next one last. */
  #batch: number[] = [];
  /** A heavy text that is read over more than one slice. */
  #begun: { id: number; file: MessageFile; steps: Steps<SearchedText> } | undefined;
  readonly #done = { [INDEXED]: [] as number[], [WAITING]: [] as number[] };

  constructor(
    private readonly tree: Tree,
    private readonly file: IndexFile,
    private readonly owns: (address: string) => boolean,
    onDue: () => void,
    onNewThread: (place: Place) => void,
  ) {
    this.#threads = new Threads(file, onNewThread);
    this.correspondents = new Correspondents(file, owns);
    this.#scrubbing = new Scrubbing(file, onDue);
  }

  /** False once every text is in the index, and none that has left the mailbox. */
  get hasPending(): boolean {
    return this.#hasUnindexed || this.#hasReleased || this.#scrubbing.hasWork;
  }

  /** Gives the content's id. */
  note(print: string, summary: Summary, envelope: Envelope | undefined): number {
    this.flush();
    const known = this.file.get<{ id: number; state: number }>('SELECT id, state FROM content WHERE print = ?', print);
    if (known?.state === INDEXED) return known.id;
    this.#hasUnindexed = true;
    // New mail goes before the rest of a batch.
    this.#batch = [];
    if (known) {
      this.file.run(`UPDATE content SET state = ${PENDING} WHERE id = ?`, known.id);
      return known.id;
    }
    const sender = senderOrder({ isOwn: !!summary.from && this.owns(summary.from.address), ...summary });
    const people = envelope ? this.correspondents.add(envelope, summary.date) : [];
    return this.file.insert(
      `INSERT INTO content VALUES (NULL, ?, ?, ?, ?, ?, ?, ${PENDING})`,
      ...[print, this.#threads.join(idsOf(summary)), summary.date, sender, subjectOrder(summary)],
      JSON.stringify(people),
    );
  }

  threadOf(id: number): number | undefined {
    return this.file.get<{ thread: number | null }>('SELECT thread FROM content WHERE id = ?', id)?.thread ?? undefined;
  }

  /** Notes the contents of the messages that meet a condition. Those that turn up nowhere else are erased. */
  release(condition: string, value: string): void {
    this.file.run(`INSERT OR IGNORE INTO released SELECT content FROM message WHERE ${condition}`, value);
    this.#hasReleased = true;
  }

  #eraseSome(): void {
    const some = this.file.integers(`SELECT content AS value FROM released LIMIT ${ERASED_AT_ONCE}`);
    const ids = JSON.stringify(some);
    this.#hasReleased = some.length === ERASED_AT_ONCE;
    const unused = this.file.all<{ id: number; people: string }>(
      `DELETE FROM content WHERE id IN (SELECT value FROM json_each(?))
       AND NOT EXISTS (SELECT 1 FROM message WHERE message.content = content.id) RETURNING id, people`,
      ids,
    );
    this.file.run('DELETE FROM released WHERE content IN (SELECT value FROM json_each(?))', ids);
    if (unused.length === 0) return;
    if (unused.some(({ id }) => id === this.#begun?.id)) this.#dropBegun();
    for (const { people } of unused) this.correspondents.remove(JSON.parse(people));
    const erased = JSON.stringify(unused.map(({ id }) => id));
    this.file.run('DELETE FROM words WHERE rowid IN (SELECT value FROM json_each(?))', erased);
    this.#scrubbing.request();
  }

  /** Opens any file that has the content, for the caller to close. Undefined if none can be opened. */
  open(id: number): { file: MessageFile; message: Located } | undefined {
    const sql = 'SELECT key, folder, number, stamp FROM message WHERE content = ? LIMIT 1 OFFSET ?';
    for (let copy = 0; copy < MOST_COPIES; copy++) {
      const message = this.file.get<Located>(sql, id, copy);
      if (!message) break;
      try {
        const file = openVerified(this.tree, message, { trustsStamp: true });
        if (file) return { file, message };
      } catch (error) {
        passOverUnreadable(error);
      }
    }
    return undefined;
  }

  read<T>(id: number, read: (file: MessageFile) => T): T | undefined {
    const file = this.open(id)?.file;
    try {
      return file && guarded(file.stats, 'body', () => read(file));
    } catch (error) {
      return passOverUnreadable(error);
    } finally {
      file?.close();
    }
  }

  /** Due only while every file has its row: until then, a message that is missing may be on its way to another place. */
  workUntil(deadline: number): void {
    while (this.#hasReleased && performance.now() < deadline) this.#eraseSome();
    this.#indexUntil(deadline);
    if (performance.now() < deadline) this.#scrubbing.workUntil(deadline);
  }

  /**
   * Indexes pending texts, newest first. FTS5 writes a segment whenever a rowid is lower than the last, and at any
   * other statement's savepoint. So a batch goes by id, and the states are written only by `flush`.
   */
  #indexUntil(deadline: number): void {
    while (this.#hasUnindexed) {
      if (!this.#begun && this.#batch.length === 0) this.#takeBatch();
      const id = this.#begun?.id ?? this.#batch.pop();
      if (id === undefined) {
        this.#hasUnindexed = false;
        return;
      }
      const text = this.#readTextUntil(id, deadline);
      if (this.#begun) return;
      if (text) this.file.run(INSERT_WORDS, id, ...indexedColumns(text));
      this.revision++;
      this.#done[text ? INDEXED : WAITING].push(id);
      if (performance.now() >= deadline) return;
    }
  }

  /** Undefined if the file can't be read, or if time ran out and the text is left as begun. */
  #readTextUntil(id: number, deadline: number): SearchedText | undefined {
    const file = this.#begun?.file ?? this.open(id)?.file;
    if (!file) return undefined;
    this.#begun ??= { id, file, steps: searchedTextSteps(file) };
    const { steps } = this.#begun;
    try {
      do {
        const step = guarded(file.stats, 'body', () => steps.next());
        if (step.done) {
          this.#dropBegun();
          return step.value;
        }
      } while (performance.now() < deadline);
      return undefined;
    } catch (error) {
      this.#dropBegun();
      return passOverUnreadable(error);
    }
  }

  #dropBegun(): void {
    this.#begun?.file.close();
    this.#begun = undefined;
  }

  #takeBatch(): void {
    this.flush();
    const sql = `SELECT id AS value FROM content WHERE state = ${PENDING} ORDER BY date DESC LIMIT ${BATCH}`;
    this.#batch = this.file.integers(sql).sort((a, b) => b - a);
  }

  /** Due before each commit, and before a state is read. */
  flush(): void {
    for (const state of [INDEXED, WAITING] as const) {
      const ids = this.#done[state].splice(0);
      const sql = `UPDATE content SET state = ${state} WHERE id IN (SELECT value FROM json_each(?))`;
      if (ids.length > 0) this.file.run(sql, JSON.stringify(ids));
    }
  }

  get pendingCount(): number {
    this.flush();
    const sql = `SELECT count(*) AS count FROM content WHERE state = ${PENDING}`;
    return (this.#hasUnindexed && this.file.get<{ count: number }>(sql)?.count) || 0;
  }

  close(): void {
    this.#dropBegun();
    this.#scrubbing.close();
  }
}

/** The message's row in the list says what is wrong with it. */
export function passOverUnreadable(error: unknown): undefined {
  if (!(error instanceof MailhouseError && ['system', 'refused'].includes(error.kind))) throw error;
}
