import { idsOf } from '@mailhouse/core/conversations/kinship';
import { MailhouseError } from '@mailhouse/core/errors';
import type { Summary } from '@mailhouse/core/message/summary';
import { FIELDS } from '@mailhouse/core/search/query';
import { searchedText } from '@mailhouse/core/search/searched-text';
import { indexableText } from '@mailhouse/core/search/words';
import { senderOrder, subjectOrder } from '@mailhouse/core/sorting/list-order';
import type { MessageFile } from '@mailhouse/store/message-file';
import type { Tree } from '@mailhouse/store/tree';
import { type Located, openVerified } from './examine.ts';
import type { IndexFile } from './index-file.ts';
import { Threads } from './threads.ts';

/** The state of a content's text. One whose file could not be read waits until the file is seen again. */
const PENDING = 0;
const INDEXED = 1;
const WAITING = 2;
const MOST_COPIES = 16;
const BATCH = 1000;
const INSERT_WORDS = `INSERT INTO words (rowid, "${FIELDS.join('", "')}") VALUES (?, ?, ?, ?, ?, ?, ?)`;

/**
 * What the index knows of a message wherever it lies: its conversation, its sort keys and its words. Copies share it,
 * and it outlasts a refile or a pack, so that those read no text again.
 */
export class Contents {
  /** False once every text is in the index. */
  hasPending = true;
  /** Counts the files that were changed in place. */
  rewrites = 0;
  /** Moves whenever a text is indexed. */
  revision = 0;
  readonly #threads: Threads;
  /** Pending ids, the next one last. */
  #batch: number[] = [];
  readonly #done = { [INDEXED]: [] as number[], [WAITING]: [] as number[] };

  constructor(
    private readonly tree: Tree,
    private readonly file: IndexFile,
    private readonly owns: (address: string) => boolean,
  ) {
    this.#threads = new Threads(file);
    const gone = `SELECT content FROM message AS departed WHERE folder IS NULL AND content IS NOT NULL
      AND NOT EXISTS (SELECT 1 FROM message WHERE content = departed.content AND +folder IS NOT NULL)`;
    file.exec(`BEGIN; DELETE FROM words WHERE rowid IN (${gone}); DELETE FROM content WHERE id IN (${gone});
      UPDATE message SET content = NULL WHERE folder IS NULL AND content IS NOT NULL; COMMIT`);
  }

  /** Gives the content's id. A digest leaves the middle of a long body out, so a rewritten file is read again. */
  note(digest: string, summary: Summary, isRewritten: boolean): number {
    this.flush();
    const known = this.file.get<{ id: number; state: number }>(
      'SELECT id, state FROM content WHERE digest = ?',
      digest,
    );
    if (known?.state === INDEXED && !isRewritten) return known.id;
    this.hasPending = true;
    // New mail goes before the rest of a batch.
    this.#batch = [];
    if (known) {
      if (isRewritten) this.rewrites++;
      this.file.run('DELETE FROM words WHERE rowid = ?', known.id);
      const thread = this.#threads.join(idsOf(summary));
      this.file.run(`UPDATE content SET state = ${PENDING}, thread = ? WHERE id = ?`, thread, known.id);
      return known.id;
    }
    const sender = senderOrder({ isOwn: !!summary.from && this.owns(summary.from.address), ...summary });
    return this.file.insert(
      `INSERT INTO content VALUES (NULL, ?, ?, ?, ?, ?, ${PENDING})`,
      ...[digest, this.#threads.join(idsOf(summary)), summary.date, sender, subjectOrder(summary)],
    );
  }

  /** Reads any file that has the content. Undefined if none can be read. */
  read<T>(id: number, read: (file: MessageFile, message: Located) => T): T | undefined {
    const sql = `SELECT key, folder, number, inode, stamp FROM message WHERE content = ? AND +folder IS NOT NULL
      LIMIT 1 OFFSET ?`;
    for (let copy = 0; copy < MOST_COPIES; copy++) {
      const message = this.file.get<Located & { stamp: string }>(sql, id, copy);
      if (!message) break;
      let file: MessageFile | undefined;
      try {
        file = openVerified(this.tree, message, message.stamp);
        if (file) return read(file, message);
      } catch (error) {
        // Its row in the list says what is wrong with it.
        if (!(error instanceof MailhouseError && ['system', 'refused'].includes(error.kind))) throw error;
      } finally {
        file?.close();
      }
    }
    return undefined;
  }

  /**
   * Indexes pending texts, newest first. FTS5 writes a segment whenever a rowid is lower than the last, and at any
   * other statement's savepoint. So a batch goes by id, and the states are written only by `flush`.
   */
  workUntil(deadline: number): void {
    while (this.hasPending) {
      if (this.#batch.length === 0) this.#takeBatch();
      const id = this.#batch.pop();
      if (id === undefined) {
        this.hasPending = false;
        return;
      }
      const text = this.read(id, (file) => searchedText(file));
      if (text) this.file.run(INSERT_WORDS, id, ...FIELDS.map((field) => indexableText(text[field])));
      this.revision++;
      this.#done[text ? INDEXED : WAITING].push(id);
      if (performance.now() >= deadline) return;
    }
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
    return (this.hasPending && this.file.get<{ count: number }>(sql)?.count) || 0;
  }
}
